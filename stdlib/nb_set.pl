% A set is nb_set(Size, Buckets), a hash table that grows by doubling. Each bucket is a chain of link(Term, Next) that ends in [].
:- module(nb_set, [empty_nb_set/1, add_nb_set/2, add_nb_set/3, gen_nb_set/2, size_nb_set/2, nb_set_to_list/2]).

%! empty_nb_set(-Set)
%! add_nb_set(+Term, +Set)
%! add_nb_set(+Term, +Set, ?IsNew)
%  A set that backtracking does not undo. It keeps a copy of Term, unless it has a variant; IsNew says which.
empty_nb_set(nb_set(0, Buckets)) :- buckets(8, Buckets).
add_nb_set(Term, Set) :- add_nb_set(Term, Set, _).

add_nb_set(Term, Set, IsNew) :-
    Set = nb_set(Size, Buckets), copy_term_nat(Term, Copy), numbervars(Copy), term_hash(Copy, Hash),
    functor(Buckets, _, Width), Index is Hash mod Width + 1,
    (   end_of_chain(Buckets, Index, Term, Holder, Place)
    ->  IsNew = true, nb_setarg(Place, Holder, link(Term, [])), More is Size + 1, nb_setarg(1, Set, More),
        ( More > 2*Width -> widen(Set, Width) ; true )
    ;   IsNew = false
    ).

buckets(Width, Buckets) :- length(Chains, Width), maplist(=([]), Chains), Buckets =.. [buckets|Chains].

% Fails if the chain has a variant of Term.
end_of_chain(Holder0, Place0, Term, Holder, Place) :-
    arg(Place0, Holder0, Chain),
    (   Chain = link(Kept, _) -> Kept \=@= Term, end_of_chain(Chain, 2, Term, Holder, Place) ; Holder = Holder0, Place = Place0 ).

widen(Set, Width) :-
    nb_set_to_list(Set, Terms), Wider is 2*Width, buckets(Wider, Buckets), nb_setarg(1, Set, 0), nb_setarg(2, Set, Buckets),
    forall(member(Term, Terms), add_nb_set(Term, Set)).

%! gen_nb_set(+Set, ?Term)
%! nb_set_to_list(+Set, -Terms)
%! size_nb_set(+Set, -Size)
%  Its terms in the standard order, and their number.
gen_nb_set(Set, Term) :- nb_set_to_list(Set, Terms), member(Term, Terms).
nb_set_to_list(nb_set(_, Buckets), Terms) :- findall(Term, ( arg(_, Buckets, Chain), in_chain(Chain, Term) ), All), msort(All, Terms).
size_nb_set(nb_set(Size, _), Size).

in_chain(link(Kept, Next), Term) :- ( Term = Kept ; in_chain(Next, Term) ).
