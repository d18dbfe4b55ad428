% The control predicates and the other built-ins that are written in Prolog. This file is loaded at
% every start, so it stays small. builtins.pl describes its predicates.

:- meta_predicate
    call(0), call(1, ?), call(2, ?, ?), call(3, ?, ?, ?), call(4, ?, ?, ?, ?), call(5, ?, ?, ?, ?, ?),
    call(6, ?, ?, ?, ?, ?, ?), call(7, ?, ?, ?, ?, ?, ?, ?), call(8, ?, ?, ?, ?, ?, ?, ?, ?),
    call(9, ?, ?, ?, ?, ?, ?, ?, ?, ?), call(:, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?),
    \+ 0, not(0), once(0), ignore(0), forall(0, 0), catch(0, ?, 0),
    setup_call_cleanup(0, 0, 0), call_cleanup(0, 0), initialization(0),
    findall(?, 0, -), findall(?, 0, -, ?), bagof(?, ^, -), setof(?, ^, -),
    assert(:), asserta(:), assertz(:), retract(:), retractall(:), abolish(:), clause(:, ?),
    dynamic(:), discontiguous(:), multifile(:), meta_predicate(:), current_predicate(:), strip_module(:, -, -),
    consult(:), ensure_loaded(:), use_module(:), use_module(:, +).

% The compiler turns these goals into instructions; the clauses are for call/N.
X = Y :- X = Y.
X == Y :- X == Y.
X \== Y :- X \== Y.
X is Y :- X is Y.
X =:= Y :- X =:= Y.
X =\= Y :- X =\= Y.
X < Y :- X < Y.
X > Y :- X > Y.
X =< Y :- X =< Y.
X >= Y :- X >= Y.
var(X) :- var(X).
nonvar(X) :- nonvar(X).
atom(X) :- atom(X).
number(X) :- number(X).
integer(X) :- integer(X).
float(X) :- float(X).
atomic(X) :- atomic(X).
compound(X) :- compound(X).
callable(X) :- callable(X).
\+ Goal :- \+ Goal.
not(Goal) :- \+ Goal.
once(Goal) :- Goal, !.
ignore(Goal) :- ( Goal -> true ; true ).
forall(Condition, Action) :- \+ ( Condition, \+ Action ).

% call/1 on a control construct. A cut goes back to Height.
'$interpret'(Goal, Module, Height) :-
    (   '$is_control'(Goal) -> '$control'(Goal, Module, Height) ; Module:Goal ).

'$control'(!, _, H) :- '$cut'(H).
'$control'((A, B), M, H) :- '$interpret'(A, M, H), '$interpret'(B, M, H).
'$control'((If -> Then), M, H) :- ( M:If -> '$interpret'(Then, M, H) ).
'$control'((If *-> Then), M, H) :- M:If, '$interpret'(Then, M, H).
'$control'('|'(A, B), M, H) :- '$control'((A ; B), M, H).
'$control'((A ; B), M, H) :-
    (   A = (If -> Then) -> ( M:If -> '$interpret'(Then, M, H) ; '$interpret'(B, M, H) )
    ;   A = (If *-> Then) -> ( M:If *-> '$interpret'(Then, M, H) ; '$interpret'(B, M, H) )
    ;   ( '$interpret'(A, M, H) ; '$interpret'(B, M, H) )
    ).

% Throwing backtracks into the second clause of the innermost '$catch'/4 whose goal has not exited.
catch(Goal, Catcher, Recovery) :- '$catch'(_, Goal, Catcher, Recovery).

'$catch'(Exited, Goal, _, _) :-
    '$height'(Before), Goal, '$height'(After),
    (   After == Before -> ! ; Exited = true ).
'$catch'(_, _, Catcher, Recovery) :- '$caught'(Catcher), Recovery.

setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup), '$callable'(Cleanup), '$cleanup'(system:ignore(Cleanup), Goal).

call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).

'$cleanup'(_, Goal) :-
    '$watch_cut', '$height'(Before), Goal, '$height'(After),
    (   After == Before -> ! ; true ).
'$cleanup'(Cleanup, _) :- Cleanup, fail.

findall(Template, Goal, List) :-
    '$open_bag'(List),
    (   Goal, '$add_to_bag'(Template) ; '$close_bag'(List) ).

findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), append(Found, Tail, List).

bagof(Template, Goal, Bag) :- '$bagof'(Template, Goal, Bag).

setof(Template, Goal, Set) :- '$setof'(Template, Goal, Set).

retractall(Head) :- '$retractall'(Head), ( retract((Head :- _)), fail ; true ).

initialization(Goal) :- Goal.

[File|Files] :- consult(user:[File|Files]).

% Runs the suspensions s(Done, Goal, Shown) of a variable that was bound, oldest first.
'$wake'([]).
'$wake'([s(Done, Goal, _)|Older]) :- '$wake'(Older), ( var(Done) -> Done = true, Goal ; true ).
