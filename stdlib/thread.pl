% There are no threads: what would run side by side runs in turn.
:- module(thread, [concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4, concurrent/3, concurrent_forall/2,
    concurrent_forall/3, concurrent_and/2, concurrent_and/3, first_solution/3, with_mutex/2, (thread_local)/1,
    thread_self/1]).
:- meta_predicate concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?), concurrent_maplist(3, ?, ?, ?),
    concurrent(+, :, +), concurrent_forall(0, 0), concurrent_forall(0, 0, +), concurrent_and(0, 0),
    concurrent_and(0, 0, +), first_solution(?, :, +), with_mutex(+, 0), thread_local(:).

%! concurrent_maplist(:Goal, ?List)
%! concurrent_maplist(:Goal, ?List1, ?List2)
%! concurrent_maplist(:Goal, ?List1, ?List2, ?List3)
%  Like maplist/2,3,4, with one solution of each call. The calls run in turn.
concurrent_maplist(Goal, As) :- maplist(first(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist(first(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(first(Goal), As, Bs, Cs).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.

%! concurrent(+Workers, :Goals, +Options)
%! concurrent_forall(:Condition, :Action)
%! concurrent_forall(:Condition, :Action, +Options)
%! concurrent_and(:Generator, :Test)
%! concurrent_and(:Generator, :Test, +Options)
%! first_solution(?Template, :Goals, +Options)
%  Each goal once; forall/2; a conjunction; and the result of the first goal, or with on_fail(continue) of the first that succeeds.
concurrent(_, Qualified, _) :- strip_module(Qualified, Module, Goals), must_be(list, Goals), maplist(once_in(Module), Goals).
concurrent_forall(Condition, Action) :- forall(Condition, Action).
concurrent_forall(Condition, Action, _) :- forall(Condition, Action).
concurrent_and(Generator, Test) :- Generator, Test.
concurrent_and(Generator, Test, _) :- Generator, Test.

first_solution(Template, Qualified, Options) :-
    strip_module(Qualified, Module, Goals), ( option(on_fail(continue), Options) -> Tried = Goals ; Goals = [First|_], Tried = [First] ),
    findall(Template, once(( member(Goal, Tried), Module:Goal )), [Template]).

once_in(Module, Goal) :- once(Module:Goal).

%! with_mutex(+Mutex, :Goal)
%! thread_local(:Indicators)
%! thread_self(?Thread)
%  With one thread, which is main, the first two are once/1 and dynamic/1.
with_mutex(_, Goal) :- once(Goal).
thread_local(Indicators) :- dynamic(Indicators).
thread_self(main).
