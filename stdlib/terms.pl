:- module(terms, [compound_name_arguments/3, compound_name_arity/3, duplicate_term/2, variant/2, mapargs/3,
    term_variables/3, subsumes_chk/2, same_functor/2, same_functor/3, same_functor/4, mapsubterms/3, foldsubterms/4,
    nonground/2, mapsubterms_var/3, foldsubterms/5, subsumes/2, term_subsumer/3, term_size/2, term_factorized/3,
    term_singletons/2, variant_hash/2, is_most_general_term/1]).
:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, ?, ?, ?), mapsubterms_var(2, ?, ?),
    foldsubterms(4, ?, ?, ?, ?).

%! compound_name_arguments(?Compound, ?Name, ?Arguments)
%! compound_name_arity(?Compound, ?Name, ?Arity)
%  Like =../2 and functor/3, for compound terms only.
compound_name_arguments(Compound, Name, Arguments) :- (   var(Compound), Arguments == [] -> '$empty_compound'(Name, Compound) ; Compound =.. [Name|Arguments], must_be(compound, Compound) ).

compound_name_arity(Compound, Name, Arity) :- (   var(Compound), Arity == 0 -> '$empty_compound'(Name, Compound) ; functor(Compound, Name, Arity), must_be(compound, Compound) ).

%! duplicate_term(+Term, -Copy)
%! variant(@Term1, @Term2)
%  Other names for copy_term/2 and =@=/2.
duplicate_term(Term, Copy) :- copy_term(Term, Copy).

variant(Term1, Term2) :- Term1 =@= Term2.

%! mapargs(:Goal, +Term, ?Mapped)
%  Like maplist/3, on the arguments of a compound term.
mapargs(Goal, Term, Mapped) :-
    (   compound(Term) -> compound_name_arguments(Term, Name, Arguments), same_length(Arguments, Results),
        compound_name_arguments(Mapped, Name, Results), maplist(Goal, Arguments, Results)
    ;   must_be(nonvar, Term), Mapped = Term
    ).

%! term_variables(+Term, -Variables, ?Tail)
%  Like term_variables/2, with a list that ends in Tail.
term_variables(Term, Variables, Tail) :- term_variables(Term, Own), append(Own, Tail, Variables).

%! subsumes_chk(@General, @Specific)
%! nonground(@Term, -Variable)
%! same_functor(?Term1, ?Term2)
%! same_functor(?Term1, ?Term2, ?Arity)
%! same_functor(?Term1, ?Term2, ?Name, ?Arity)
%  Another name of subsumes_term/2; the first variable of a term; and terms with one name and arity.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).
nonground(Term, Variable) :- term_variables(Term, [Variable|_]).
same_functor(A, B) :- same_functor(A, B, _, _).
same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).
same_functor(A, B, Name, Arity) :- ( var(A) -> functor(B, Name, Arity) ; true ), functor(A, Name, Arity), functor(B, Name, Arity).

%! mapsubterms(:Goal, +Term, -Mapped)
%! foldsubterms(:Goal, +Term, +Start, -End)
%  Map, or fold over, the outermost parts for which Goal succeeds.
mapsubterms(Goal, Term, Mapped) :-
    (   nonvar(Term), call(Goal, Term, New) -> Mapped = New ; compound(Term) -> mapargs(mapsubterms(Goal), Term, Mapped) ; Mapped = Term ).

foldsubterms(Goal, Term, Start, End) :-
    (   nonvar(Term), call(Goal, Term, Start, New) -> End = New
    ;   compound(Term) -> Term =.. [_|Parts], foldl(foldsubterms(Goal), Parts, Start, End)
    ;   End = Start
    ).

%! term_hash(@Term, -Hash)
%  A number that is the same for equal terms, in every run. It stays unbound unless Term is ground.

%! variant_hash(@Term, -Hash)
%  An atom that is the same for variants.
variant_hash(Term, Hash) :- copy_term_nat(Term, Copy), numbervars(Copy), term_hash(Copy, Number), format(atom(Hash), "~16r", [Number]).

%! same_term(@Term1, @Term2)
%  They are one term in memory, so that setarg/3 on one shows in the other.

%! mapsubterms_var(:Goal, +Term, -Mapped)
%! foldsubterms(:Goal, +Term, -Mapped, +Start, -End)
%  Like mapsubterms/3, for variables too; and mapping and folding at once.
mapsubterms_var(Goal, Term, Mapped) :-
    (   call(Goal, Term, New) -> Mapped = New ; compound(Term) -> mapargs(mapsubterms_var(Goal), Term, Mapped) ; Mapped = Term ).

foldsubterms(Goal, Term, Mapped, Start, End) :-
    (   nonvar(Term), call(Goal, Term, New, Start, After) -> Mapped-End = New-After
    ;   compound(Term) -> compound_name_arguments(Term, Name, Parts), foldl(foldsubterms(Goal), Parts, News, Start, End), compound_name_arguments(Mapped, Name, News)
    ;   Mapped-End = Term-Start
    ).

%! subsumes(?General, @Specific)
%! term_subsumer(@Term1, @Term2, -General)
%! is_most_general_term(@Term)
%  Unify if that binds only General; the most specific term of which both are instances; the arguments are different variables.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

term_subsumer(Term1, Term2, General) :- must_be(acyclic, Term1-Term2), empty_assoc(Seen), common(Term1, Term2, General, Seen, _).

common(A, B, General, Seen0, Seen) :-
    (   A == B -> General = A, Seen = Seen0
    ;   compound(A), compound(B), A =.. [Name|As], B =.. [Name|Bs], same_length(As, Bs) -> foldl(common, As, Bs, Parts, Seen0, Seen), General =.. [Name|Parts]
    ;   get_assoc(A-B, Seen0, Known) -> General = Known, Seen = Seen0
    ;   put_assoc(A-B, Seen0, General, Seen)
    ).

is_most_general_term(Term) :-
    (   is_list(Term) -> Arguments = Term ; callable(Term), Term \= [_|_], Term =.. [_|Arguments] ),
    term_variables(Arguments, Variables), Variables == Arguments, term_attvars(Variables, []).

%! term_singletons(@Term, -Variables)
%  The variables that occur once.
term_singletons(Term, Singletons) :-
    term_variables(Term, Variables), copy_term_nat(Variables-Term, Counters-Copy), must_be(acyclic, Copy),
    leaves(Copy, Occurrences, []), maplist(counted, Occurrences), foldl(if_single, Variables, Counters, Singletons, []).

leaves(Term, Variables, Rest) :- ( var(Term) -> Variables = [Term|Rest] ; Term =.. [_|Parts], foldl(leaves, Parts, Variables, Rest) ).

counted(Counter) :- ( var(Counter) -> Counter = seen(_) ; Counter = seen(again) ).

if_single(Variable, seen(Again), Singletons, Rest) :- ( var(Again) -> Singletons = [Variable|Rest] ; Singletons = Rest ).

%! term_size(@Term, -Cells)
%! term_factorized(+Term, -Skeleton, -Equations)
%  One cell for each compound part and each of its arguments; and Term with a variable for each compound part that repeats.
term_size(Term, Cells) :- aggregate_all(sum(Arity + 1), ( sub_term(Part, Term), compound(Part), compound_name_arity(Part, _, Arity) ), Cells).

term_factorized(Term, Skeleton, Equations) :-
    must_be(acyclic, Term), empty_assoc(None), tallied(Term, None, Table), factored(Table, Term, Skeleton),
    assoc_to_list(Table, Entries), convlist(equation(Table), Entries, Equations).

tallied(Term, Table0, Table) :-
    (   \+ compound(Term) -> Table = Table0
    ;   get_assoc(Term, Table0, Count) -> Count = repeated(_), Table = Table0
    ;   put_assoc(Term, Table0, _, Table1), Term =.. [_|Parts], foldl(tallied, Parts, Table1, Table)
    ).

factored(Table, Term, Skeleton) :-
    (   \+ compound(Term) -> Skeleton = Term
    ;   get_assoc(Term, Table, Count), nonvar(Count) -> Count = repeated(Skeleton)
    ;   mapargs(factored(Table), Term, Skeleton)
    ).

equation(Table, Term-Count, Variable = Skeleton) :- nonvar(Count), Count = repeated(Variable), mapargs(factored(Table), Term, Skeleton).
