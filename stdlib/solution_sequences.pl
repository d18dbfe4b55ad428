:- module(solution_sequences, [limit/2, offset/2, call_nth/2, distinct/1, distinct/2, order_by/2, findnsols/4,
    group_by/4, reduced/1, reduced/3, findnsols/5]).
:- meta_predicate limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0), order_by(+, 0),
    findnsols(+, ?, 0, -), group_by(?, ?, 0, ?), reduced(0), reduced(?, 0, ?), findnsols(+, ?, 0, -, ?).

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

numbered(Goal, Nth) :- Counter = counter(0), Goal, arg(1, Counter, Before), Next is Before + 1, nb_setarg(1, Counter, Next), Nth = Next.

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

%! order_by(+Keys, :Goal)
%  The solutions of Goal, sorted by a list of asc(Term) and desc(Term).
order_by(Keys, Goal) :-
    must_be(list, Keys), maplist(key_order, Keys, Terms, Orders), term_variables(Goal, Variables),
    Row =.. [row, Variables|Terms], findall(Row, Goal, Rows), sorted_from(Orders, 2, Rows, Sorted),
    member(Found, Sorted), arg(1, Found, Variables).

key_order(Key, Term, Order) :-
    must_be(nonvar, Key), ( Key = asc(Term) -> Order = (@=<) ; Key = desc(Term) -> Order = (@>=) ; domain_error(order_specifier, Key) ).

% Sorting is stable, so the last key goes first.
sorted_from([], _, Rows, Rows).
sorted_from([Order|Orders], Index, Rows, Sorted) :-
    Next is Index + 1, sorted_from(Orders, Next, Rows, ByLater), sort(Index, Order, ByLater, Sorted).

%! findnsols(+Count, ?Template, :Goal, -List)
%  Like findall/3, for the next Count solutions on each backtracking. The copies have no constraints.
findnsols(Count, Template, Goal, List) :-
    must_be(positive_integer, Count), copy_term(Template-Goal, Item-Own),
    flag('$findnsols', Call, Call + 1), dynamic(found/2),
    call_cleanup(chunk(Call, Count, Item, Own, Items), retractall(found(Call, _))),
    List = Items.

% As in SWI-Prolog, a goal that leaves a choice point after a full list gives an empty one at the end.
chunk(Call, Count, Item, Goal, Items) :-
    (   '$height'(Before), numbered(Goal, Nth), '$height'(After), assertz(found(Call, Item)),
        (   After == Before -> ! ; Nth mod Count =:= 0 )
    ;   true
    ),
    findall(Found, retract(found(Call, Found)), Items).

%! group_by(+By, +Template, :Goal, -List)
%  Like bagof/3, with one list for each value of the variables of By.
group_by(By, Template, Goal, List) :-
    term_variables(By, Keys), term_variables(Keys-Goal, All), append(Keys, Others, All), bagof(Template, Others^Goal, List).

%! reduced(:Goal)
%! reduced(?Witness, :Goal, +Options)
%! findnsols(+Count, ?Template, :Goal, -List, ?Tail)
%  The same as distinct/1,2; and findnsols/4 with a list that ends in Tail.
reduced(Goal) :- distinct(Goal).
reduced(Witness, Goal, _) :- distinct(Witness, Goal).
findnsols(Count, Template, Goal, List, Tail) :- findnsols(Count, Template, Goal, Own), append(Own, Tail, List).
