:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).
:- dynamic last_number/2.

%! gensym(+Base, -Atom)
%  Base followed by 1, 2, 3 and so on.
gensym(Base, Atom) :-
    atom_string(Base, Key), ( retract(last_number(Key, Last)) -> Next is Last + 1 ; Next = 1 ), assertz(last_number(Key, Next)),
    atom_concat(Base, Next, Atom).

%! reset_gensym
%! reset_gensym(+Base)
%  Lets gensym/2 start again at 1, for every base or for one.
reset_gensym :- retractall(last_number(_, _)).
reset_gensym(Base) :- atom_string(Base, Key), retractall(last_number(Key, _)).
