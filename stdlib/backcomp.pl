% Names that SWI-Prolog once had.
:- module(backcomp, [concat_atom/2, concat_atom/3, concat/3, string_to_list/2, checklist/2]).
:- meta_predicate checklist(1, ?).

%! concat_atom(?Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%! concat(?Front, ?Back, ?Atom)
%! string_to_list(?String, ?Codes)
%! checklist(:Goal, ?List)
%  Older names of atomic_list_concat/2,3, atom_concat/3, string_codes/2 and maplist/2.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
concat(Front, Back, Atom) :- atom_concat(Front, Back, Atom).
string_to_list(String, Codes) :- string_codes(String, Codes).
checklist(Goal, List) :- maplist(Goal, List).
