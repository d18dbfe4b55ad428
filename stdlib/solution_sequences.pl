:- module(solution_sequences, [limit/2, offset/2, call_nth/2, distinct/1, distinct/2]).
:- meta_predicate limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0).

%! limit(+Count, :Goal)
%! offset(+Count, :Goal)
%  The first Count solutions of Goal, and those after them.
limit(Count, Goal) :-
    (   Count == infinite -> Goal
    ;   must_be(integer, Count), Count > 0, numbered(Goal, Nth), ( Nth == Count -> ! ; true )
    ).

offset(Count, Goal) :- must_be(nonneg, Count), numbered(Goal, Nth), Nth > Count.

%! call_nth(:Goal, ?Nth)
%  Goal succeeds for the Nth time.
call_nth(Goal, Nth) :- ( var(Nth) -> numbered(Goal, Nth) ; must_be(nonneg, Nth), Nth > 0, numbered(Goal, Nth), ! ).

numbered(Goal, Nth) :- Counter = counter(0), Goal, arg(1, Counter, Before), Next is Before + 1, '$count_in'(Counter, Next), Nth = Next.

%! distinct(:Goal)
%! distinct(?Witness, :Goal)
%  The solutions of Goal, without those whose Witness is a variant of an earlier one.
distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :-
    flag('$distinct', Call, Call + 1),
    dynamic(seen/2),
    call_cleanup(( Goal, is_new(Call, Witness) ), retractall(seen(_, Call))).

is_new(Call, Witness) :-
    format(string(Text), "~k", [Witness]), \+ seen(Text, Call), assertz(seen(Text, Call)).
