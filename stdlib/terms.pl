:- module(terms, [numbervars/1, numbervars/3, plus/3, divmod/4, flag/3, compound_name_arguments/3,
    compound_name_arity/3, duplicate_term/2, variant/2, mapargs/3, term_variables/3, subsumes_chk/2, same_functor/2,
    same_functor/3, same_functor/4, mapsubterms/3, foldsubterms/4, nonground/2]).
:- meta_predicate mapargs(2, ?, ?), mapsubterms(2, ?, ?), foldsubterms(3, ?, ?, ?).

%! numbervars(?Term)
%! numbervars(?Term, +Start, -End)
%  Binds the variables of Term to '$VAR'(Start), '$VAR'(Start+1) and so on, which print as A, B and so on.
numbervars(Term, Start, End) :- must_be(integer, Start), term_variables(Term, Variables), foldl(numbered, Variables, Start, End).

numbervars(Term) :- numbervars(Term, 0, _).

numbered('$VAR'(Number), Number, Next) :- Next is Number + 1.

%! plus(?X, ?Y, ?Sum)
%  X + Y = Sum, where at least two are known.
plus(X, Y, Sum) :- ( var(X) -> X is Sum - Y ; var(Y) -> Y is Sum - X ; Sum is X + Y ).

%! divmod(+X, +Y, -Quotient, -Remainder)
%  X div Y and X mod Y.
divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.

%! flag(+Key, -Old, +New)
%  A global counter that starts at 0: gives its value, and sets it to the value of New.
flag(Key, Old, New) :-
    atom_concat('$flag_', Key, Name), ( nb_current(Name, Value) -> Old = Value ; Old = 0 ),
    ( atom(New) -> Next = New ; Next is New ), nb_setval(Name, Next).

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
    compound_name_arguments(Term, Name, Arguments), same_length(Arguments, Results), Mapped =.. [Name|Results],
    maplist(Goal, Arguments, Results).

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
