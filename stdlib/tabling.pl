% Tabling. The tables, and the calls that wait for their answers, are kept in Rust.
:- module(tabling, [(table)/1, abolish_all_tables/0, '$tabled'/1, abolish_table_subgoals/1, abolish_module_tables/1,
    abolish_private_tables/0]).
:- meta_predicate table(:).
:- dynamic moded/4.

%! table(:Predicates)
%  Remembers the answers of Name/Arity or Name//Arity, so that left recursion ends and nothing is computed twice. In a head
%  such as path(_, _, min), one answer is kept for each value of the other arguments. Modes: min, max, sum, first,
%  last, lattice(Name/3) and po(Name/2). After "as incremental", it follows the dynamic predicates that are declared so.
table(Qualified) :- declare_each([], Qualified), abolish_all_tables.

declare_each(Options, Qualified) :-
    strip_module(Qualified, Module, What),
    must_be(nonvar, What),
    declare(What, Module, Options).

declare((A, B), Module, Options) :- !, declare([A, B], Module, Options).
declare(List, Module, Options) :- is_list(List), !, forall(member(What, List), declare_each(Options, Module:What)).
declare(What as Own, Module, Outer) :- !, ( Outer == [] -> All = Own ; All = (Own, Outer) ), declare_each(All, Module:What).
declare(Name/Arity, Module, Options) :-
    !,
    '$table'(Module:(Name/Arity as Options)),
    functor(Head, Name, Arity),
    retractall(moded(Head, Module, _, _)).
declare(Name//Visible, Module, Options) :-
    !,
    must_be(nonneg, Visible),
    Arity is Visible + 2,
    declare(Name/Arity, Module, Options).
declare(Pattern, Module, Options) :-
    must_be(callable, Pattern), Pattern =.. [Name|Modes], foldl(argument(Module), Modes, Given, Asked, Merges, []),
    length(Modes, Arity), declare(Name/Arity, Module, Options), Head =.. [Name|Given], General =.. [Name|Asked],
    (   Merges == [] -> true ; assertz(moded(Head, Module, General, Merges)) ).

argument(_, Mode, X, X, Merges, Merges) :- ( var(Mode) ; Mode == index ; Mode == (+) ), !.
argument(Module, Mode, _, X, [Merge-X|Merges], Merges) :- ( merge_of(Mode, Module, Merge) -> true ; domain_error(table_mode, Mode) ).

merge_of(Mode, _, Mode) :- memberchk(Mode, [min, max, sum, first, last]).
merge_of(-, _, first).
merge_of(lattice(What), Module, lattice(Goal)) :- closure(What, Module, Goal).
merge_of(po(What), Module, po(Goal)) :- closure(What, Module, Goal).

closure(What, Module, Home:Name) :-
    strip_module(Module:What, Home, Plain), callable(Plain), ( Plain = Name/_ -> true ; functor(Plain, Name, _) ).

%! abolish_all_tables
%  Forgets all answers, as is needed after a change to the facts that they rest on.
abolish_all_tables :- '$abolish_tables'.

% The engine hands over each call of a tabled predicate.
'$tabled'(Module:Goal) :-
    (   moded(Goal, Module, General, Merges)
    ->  pairs_keys_values(Merges, Modes, Values), term_variables(Values-General, All), append(Values, Key, All),
        answers(Module:General, Key-Values, Modes), General = Goal
    ;   term_variables(Goal, Variables), Answer =.. [v|Variables], answers(Module:Goal, Answer, [])
    ).

answers(Goal, Answer, Modes) :-
    '$open_table'(Goal, Token), ( Token == [] -> true ; fill(Token, Goal, Answer, Modes) ), '$table_answer'(Answer).

% A round runs all clauses, then the readers that wait. Those are resumed by a last call, so that a reader which they
% leave in turn holds no frame of the second clause.
fill(Token, Goal, Answer, Modes) :-
    '$start_round'(Token),
    '$untabled'(Goal),
    (   Modes \== [] -> improve(Answer, Modes)
    ;   Answer == v -> '$add_answer'(Answer), '$settle_table'
    ;   '$add_answer'(Answer)
    ),
    fail.
fill(Token, _, _, _) :- '$due_reader'(Token), '$resume_reader'.
fill(Token, Goal, Answer, Modes) :- ( '$end_round'(Token) -> true ; fill(Token, Goal, Answer, Modes) ).

% An answer that comes again cannot change a least or greatest one, so these need no record of all that have come.
improve(Key-[New], [min]) :- !, \+ ( '$kept_answer'(Key, Key-[Old]), Old @=< New ), '$keep_answer'(Key, Key-[New]).
improve(Key-[New], [max]) :- !, \+ ( '$kept_answer'(Key, Key-[Old]), Old @>= New ), '$keep_answer'(Key, Key-[New]).
improve(Key-Values, Modes) :-
    '$is_fresh_answer'(Key-Values),
    (   '$kept_answer'(Key, Key-Old) -> once(maplist(merge, Modes, Old, Values, New)), New \=@= Old ; New = Values ),
    '$keep_answer'(Key, Key-New).

merge(first, Old, _, Old).
merge(last, _, New, New).
merge(sum, Old, New, Sum) :- Sum is Old + New.
merge(min, Old, New, Best) :- ( New @< Old -> Best = New ; Best = Old ).
merge(max, Old, New, Best) :- ( New @> Old -> Best = New ; Best = Old ).
merge(lattice(Goal), Old, New, Best) :- call(Goal, Old, New, Best).
merge(po(Goal), Old, New, Best) :- ( call(Goal, Old, New) -> Best = Old ; Best = New ).

%! abolish_table_subgoals(:Goal)
%! abolish_module_tables(+Module)
%! abolish_private_tables
%  The same as abolish_all_tables/0.
abolish_table_subgoals(_) :- abolish_all_tables.
abolish_module_tables(_) :- abolish_all_tables.
abolish_private_tables :- abolish_all_tables.
