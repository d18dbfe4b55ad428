:- module(occurs, [sub_term/2, sub_var/2, occurrences_of_var/3, occurrences_of_term/3, contains_term/2, contains_var/2,
    free_of_term/2, free_of_var/2, sub_term_shared_variables/3]).

%! sub_term(?Part, +Term)
%  Part is Term or lies inside it; outer parts come first, then from left to right.
sub_term(Part, Term) :- must_be(acyclic, Term), part_of([Term], Part).

part_of([Term|Terms], Part) :-
    (   Part = Term
    ;   ( compound(Term) -> Term =.. [_|Arguments], append(Arguments, Terms, Rest) ; Rest = Terms ), part_of(Rest, Part)
    ).

%! sub_var(@Part, +Term)
%! occurrences_of_var(@Part, +Term, -Count)
%! occurrences_of_term(@Part, +Term, -Count)
%  Term has a part that is identical to Part; how many it has; and how many that unify with Part.
sub_var(Part, Term) :- sub_term(Found, Term), Found == Part, !.

occurrences_of_var(Part, Term, Count) :- aggregate_all(count, ( sub_term(Found, Term), Found == Part ), Count).

occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

%! contains_term(?Part, +Term)
%! contains_var(@Part, +Term)
%! free_of_term(@Part, +Term)
%! free_of_var(@Part, +Term)
%  Term has a part that unifies with Part, or is identical to it; or has none.
contains_term(Part, Term) :- sub_term(Part, Term), !.
contains_var(Part, Term) :- sub_var(Part, Term).
free_of_term(Part, Term) :- \+ sub_term(Part, Term).
free_of_var(Part, Term) :- \+ sub_var(Part, Term).

%! sub_term_shared_variables(+Part, +Term, -Variables)
%  The variables of Part, which lies in Term, that also occur outside it.
sub_term_shared_variables(Part, Term, Variables) :- term_variables(Part, Own), include(is_also_outside(Part, Term), Own, Variables).

is_also_outside(Part, Term, Variable) :- occurrences_of_var(Variable, Part, Inside), occurrences_of_var(Variable, Term, All), All > Inside.
