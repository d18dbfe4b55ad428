% Formulas that are cyclic, deep or much shared get an answer or an error.
:- style_check(-singleton).

% layer(Role, Inner, Outer)
layer(formula, F, \+ F).
layer(formula, F, (false ; F)).
layer(formula, F, [F]).
layer(formula, F, all(_ in {1}, F)).
layer(set, S, ~S).
layer(set, S, S \/ {a}).
layer(element, E, f(E)).
layer(element, E, E + 1).
layer(number, N, N + 1).

% The same, where each layer has its operand twice.
doubling(formula, F, [F, F]).
doubling(formula, F, iff(F, F)).
doubling(set, S, S \/ S).
doubling(element, E, f(E, E)).
doubling(element, E, E + E).
doubling(number, N, max(N, N)).

% use(Role, Set, Element, Innermost, Outermost, Formula)
use(formula, S, _, 1 in S, F, F).
use(set, S, _, S, T, 1 in T).
use(element, S, X, X, E, E notin S).
use(number, _, X, X, N, N > 0).

nested(0, _, Term, Term) :- !.
nested(Depth, Layer, Inner, Term) :-
    copy_term(Layer, Inner-Outer),
    Less is Depth - 1,
    nested(Less, Layer, Outer, Term).

is_read(Role, Depth, Layer) :-
    use(Role, S, X, Innermost, Outermost, Formula),
    nested(Depth, Layer, Innermost, Outermost),
    set([S subset {1, 2, a}, X in {1, 2}]),
    catch(set(Formula), error(resource_error(Limit), _), memberchk(Limit, [formula_depth, formula_size])).

case(cyclic(Role, Number), raises(set(Formula), type_error(_, _))) :-
    findall(Own-Inner-Outer, layer(Own, Inner, Outer), Layers),
    nth1(Number, Layers, Role-Cycle-Cycle),
    use(Role, _, _, _, Cycle, Formula).
case(deep(Outer), is_read(Role, 200000, Inner-Outer)) :- layer(Role, Inner, Outer).
case(shared(Outer), is_read(Role, 40, Inner-Outer)) :- doubling(Role, Inner, Outer).

case(time_limit_reaches_binders,
     catch(call_with_time_limit(0.2, set(all([X in {1..99999}, Y in {1..99999}], X + Y > 0))), time_limit_exceeded, true)).
case(involution, ( set([function(F, {1..100}, {1..100}), all(X in {1..100}, F@(F@X) = X), F@1 = 100]), set_valid(F@100 = 1) )).
