:- module(aggregate, [aggregate_all/3, aggregate_all/4, aggregate/3, aggregate/4, foreach/2, (^)/2, '$bagof'/3,
    '$setof'/3, free_variables/4]).
:- meta_predicate aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -), aggregate(?, ^, -), aggregate(?, ?, ^, -),
                  foreach(0, 0), ^(?, 0).

%! foreach(:Generator, :Goal)
%  Goal holds for each solution of Generator. Unlike with forall/2, its bindings and constraints stay.
foreach(Generator, Goal) :-
    term_variables(Generator, Generated), term_variables(Generated-Goal, All), append(Generated, Shared, All),
    findall(Generated, Generator, Rows),
    maplist(instance_holds(Generated-Shared-Goal, Shared), Rows).

instance_holds(Template, Shared, Row) :- copy_term_nat(Template, Row-Shared-Goal), call(Goal).

%! aggregate_all(+Spec, :Goal, -Result)
%  Aggregates over all solutions of Goal. Spec is count, count(T), sum(E), bag(T), set(T), max(E),
%  min(E), max(E, Witness) or min(E, Witness), or a term of these such as count-sum(E). The extremes fail if there is
%  no solution.
aggregate_all(Spec, Goal, Result) :-
    must_be(nonvar, Spec),
    (   is_spec(Spec) -> aggregated(Spec, Goal, Result)
    ;   compound(Spec), Spec =.. [Name|Parts], maplist(is_spec, Parts)
    ->  findall(Parts, Goal, Rows), findall(Part, column(Parts, Rows, Part), Results), same_length(Parts, Results), Result =.. [Name|Results]
    ;   domain_error(aggregate_spec, Spec)
    ).

column(Parts, Rows, Result) :- nth1(Index, Parts, Part), maplist(nth1(Index), Rows, Instances), of_instances(Part, Instances, Result).

%! aggregate_all(+Spec, ?Key, :Goal, -Result)
%! aggregate(+Spec, :Goal, -Result)
%! aggregate(+Spec, ?Key, :Goal, -Result)
%  With a Key, solutions that are equal in Key and Spec count once. aggregate/3,4 group the solutions as
%  bagof/3 does, and so fail if there is none.
aggregate_all(Spec, Key, Goal, Result) :-
    findall(Key-Spec, Goal, Pairs), sort(Pairs, Distinct), pairs_values(Distinct, Specs), of_instances(Spec, Specs, Result).

aggregate(Spec, Goal, Result) :- bagof(Spec, Goal, Specs), of_instances(Spec, Specs, Result).

aggregate(Spec, Key, Goal, Result) :-
    setof(Key-Spec, Goal, Pairs), pairs_values(Pairs, Specs), of_instances(Spec, Specs, Result).

of_instances(Spec, Specs, Result) :- copy_term_nat(Spec, Own), aggregate_all(Own, member(Own, Specs), Result).

is_spec(Spec) :- nonvar(Spec), memberchk(Spec, [count, count(_), sum(_), bag(_), set(_), max(_), min(_), max(_, _), min(_, _)]).

aggregated(count, Goal, Count) :-
    Counter = counter(0),
    (   Goal, arg(1, Counter, N0), N is N0 + 1, nb_setarg(1, Counter, N), fail
    ;   arg(1, Counter, Count)
    ).
aggregated(count(_), Goal, Count) :- aggregated(count, Goal, Count).
aggregated(sum(E), Goal, Sum) :- findall(E, Goal, Es), sum_list(Es, Sum).
aggregated(bag(T), Goal, Bag) :- findall(T, Goal, Bag).
aggregated(set(T), Goal, Set) :- findall(T, Goal, Bag), sort(Bag, Set).
aggregated(max(E), Goal, Max) :- values(E, Goal, Values), max_member(Max, Values).
aggregated(min(E), Goal, Min) :- values(E, Goal, Values), min_member(Min, Values).
aggregated(max(E, W), Goal, max(Max, Witness)) :- extreme(@>=, E, W, Goal, Max-Witness).
aggregated(min(E, W), Goal, min(Min, Witness)) :- extreme(@=<, E, W, Goal, Min-Witness).

% What is no arithmetic expression is compared by the standard order.
extreme(Order, E, W, Goal, First) :-
    findall(Value-W, ( Goal, ( number(E) -> Value = E ; value_or_term(E, Value) ) ), [Pair|Pairs]),
    first_extreme(Pairs, Order, Pair, Best),
    First = Best.

values(E, Goal, Values) :- findall(Value, ( Goal, ( number(E) -> Value = E ; value_or_term(E, Value) ) ), Values).

value_or_term(E, Value) :- catch(Value is E, error(type_error(_, _), _), Value = E).

first_extreme([], _, Best, Best).
first_extreme([Pair|Pairs], Order, Kept, Best) :-
    Pair = New-_,
    Kept = Old-_,
    (   ( Order == (@>=) -> New @> Old ; New @< Old )
    ->  first_extreme(Pairs, Order, Pair, Best)
    ;   first_extreme(Pairs, Order, Kept, Best)
    ).

%! ?Variable ^ :Goal
%  Calls Goal. In bagof/3 and setof/3 it keeps Variable from grouping the solutions.
_^Goal :- Goal.

'$setof'(Template, Goal, Set) :- must_be(list_or_partial_list, Set), '$bagof'(Template, Goal, Bag), sort(Bag, Set).

'$bagof'(Template, Quantified, Bag) :-
    must_be(list_or_partial_list, Bag),
    must_be(acyclic, Quantified),
    unquantified(Quantified, user, Goal, Template, Bound),
    term_variables(Bound, BoundVariables),
    term_variables(BoundVariables-Goal, All),
    append(BoundVariables, Free, All),
    (   Free == []
    ->  findall(Template, Goal, Bag),
        Bag \== []
    ;   findall(Free-Template, Goal, Pairs),
        keysort(Pairs, Sorted),
        bags(Sorted, Bags),
        member(Free-Bag, Bags)
    ).

unquantified(Term, Module, Goal, Bound0, Bound) :-
    strip_module(Module:Term, Inner, Plain),
    (   nonvar(Plain), Plain = Variables^Rest
    ->  unquantified(Rest, Inner, Goal, Variables-Bound0, Bound)
    ;   Goal = Inner:Plain, Bound = Bound0
    ).

% Ground witnesses that are equal are neighbours; variants may be anywhere.
bags([], []).
bags([Witness-Item|Pairs], Bags) :-
    (   ground(Witness)
    ->  same_run(Pairs, Witness, Items, Rest),
        Bags = [Witness-[Item|Items]|Others],
        bags(Rest, Others)
    ;   '$variant_groups'([Witness-Item|Pairs], Groups),
        maplist(bag, Groups, Bags)
    ).

same_run([Other-Item|Pairs], Witness, [Item|Items], Rest) :- Other == Witness, !, same_run(Pairs, Witness, Items, Rest).
same_run(Rest, _, [], Rest).

bag(Pairs, Witness-Items) :- maplist(witnessed(Witness), Pairs, Items).

witnessed(Witness, Witness-Item, Item).

%! free_variables(:Goal, +Template, +Known, -Variables)
%  The variables by which bagof/3 would group, last first, and then those of Known.
free_variables(Goal, Template, Known, Variables) :-
    term_variables(Template-Known, Bound), free(Bound, Goal, Found, []), term_variables(Found, Own), reverse(Own, Latest), append(Latest, Known, Variables).

free(Bound, Term, Found, Rest) :-
    (   var(Term) -> ( sub_var(Term, Bound) -> Found = Rest ; Found = [Term|Rest] )
    ;   Term = Hidden^Inner -> free(Hidden-Bound, Inner, Found, Rest)
    ;   Term = (\+ _) -> Found = Rest
    ;   Term =.. [_|Parts], foldl(free(Bound), Parts, Found, Rest)
    ).
