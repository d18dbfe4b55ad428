% Terms under keys. A reference is '$record'(Number).
:- module(recorded, [recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, erase/1, instance/2, current_key/1]).
:- dynamic entry/4.

%! recorda(+Key, +Term)
%! recorda(+Key, +Term, -Reference)
%! recordz(+Key, +Term)
%! recordz(+Key, +Term, -Reference)
%  Keep a copy of Term as the first or the last under Key. Of a compound key only the name and the arity count.
recorda(Key, Term) :- recorda(Key, Term, _).
recorda(Key, Term, Reference) :- new_entry(Key, Term, Reference, Entry), asserta(Entry).
recordz(Key, Term) :- recordz(Key, Term, _).
recordz(Key, Term, Reference) :- new_entry(Key, Term, Reference, Entry), assertz(Entry).

new_entry(Key, Term, '$record'(Number), entry(Name, Number, Arity, Term)) :- functor(Key, Name, Arity), flag('$record', Number, Number + 1).

%! recorded(?Key, ?Term)
%! recorded(?Key, ?Term, ?Reference)
%! instance(+Reference, -Term)
%! current_key(?Key)
%! erase(+Reference)
%  Find what is kept, and remove it.
recorded(Key, Term) :- recorded(Key, Term, _).

recorded(Key, Term, '$record'(Number)) :-
    (   nonvar(Key) -> functor(Key, Name, Arity) ; true ), entry(Name, Number, Arity, Term), functor(Key, Name, Arity).

instance(Reference, Term) :- must_be(ground, Reference), recorded(_, Term, Reference).
current_key(Key) :- distinct(Key, recorded(Key, _)).

erase(Reference) :-
    must_be(ground, Reference), ( Reference = '$record'(Number), retract(entry(_, Number, _, _)) -> true ; existence_error(db_reference, Reference) ).
