% The predicates without clauses here are written in Rust.
:- module(attributes, [put_attrs/2, get_attrs/2, del_attrs/1, frozen/2, call_residue_vars/2,
    '$describe_attributes'/1, '$described_copy'/3]).
:- meta_predicate call_residue_vars(0, ?).

%! put_attr(+Variable, +Module, +Value)
%! get_attr(@Variable, +Module, -Value)
%! del_attr(+Variable, +Module)
%  A value on a variable, until backtracking. When the variable is bound, Module:attr_unify_hook(Value, Other) must
%  succeed. Answers and copy_term/3 show what the grammar rule Module:attribute_goals(Variable) gives.

%! term_attvars(@Term, -Variables)
%  The variables with attributes or constraints in Term, and in those attributes.

%! get_attrs(@Variable, -Attributes)
%! put_attrs(+Variable, +Attributes)
%! del_attrs(+Variable)
%  All attributes of put_attr/3 at once, as att(Module, Value, Others) or [].
get_attrs(X, Attributes) :- '$attributes'(X, [Pair|Pairs]), foldl(chained, [Pair|Pairs], Attributes, []).
put_attrs(X, Attributes) :- del_attrs(X), put_each(Attributes, X).
del_attrs(X) :- '$attributes'(X, Pairs), pairs_keys(Pairs, Modules), maplist(del_attr(X), Modules).

chained(Module-Value, att(Module, Value, Others), Others).

put_each([], _).
put_each(att(Module, Value, Others), X) :- put_attr(X, Module, Value), put_each(Others, X).

%! frozen(@Term, -Goal)
%  The conjunction of the goals that wait on Term, or true.
frozen(Term, Goal) :-
    term_attvars(Term, Variables), copy_term(Variables, Copies, Goals), Copies = Variables,
    (   reverse(Goals, [Last|Earlier]) -> foldl(before, Earlier, Last, Goal) ; Goal = true ).

before(First, Rest, (First, Rest)).

%! call_residue_vars(:Goal, -Variables)
%  Calls Goal, and gives the variables that it has left with attributes or constraints, reachable or not.
call_residue_vars(Goal, Variables) :-
    '$swap_residue'(Outer, [none]), Goal, '$swap_residue'(Noted, []),
    (   Outer == [] -> true ; '$swap_residue'(_, [Noted|Outer]) ),
    flatten(Noted, Flat), include(attvar, Flat, Newest), reverse(Newest, Oldest), term_variables(Oldest, Variables).

% Puts the goals of attribute_goals//1 in the place of the attributes.
'$describe_attributes'(Term) :- term_attvars(Term, Variables), maplist(describe, Variables).

describe(X) :- '$attributes'(X, Pairs), pairs_keys(Pairs, Modules), maplist(describe(X), Modules).

describe(X, Module) :-
    (   get_attr(X, Module, _), '$defines'(Module, attribute_goals/3), Module:attribute_goals(X, Goals, []), var(X)
    ->  del_attr(X, Module), maplist(show(X), Goals)
    ;   true
    ).

show(X, Goal) :- '$suspend'(X, s(_, true, Goal)).

'$described_copy'(Term, Copy, Goals) :- findall(C-G, ( '$describe_attributes'(Term), '$copy_term'(Term, C, G) ), [Copy-Goals]).
