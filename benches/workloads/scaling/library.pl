% Library predicates that take a list or a text. SWI-Prolog runs the file too.
% seconds(Size, Rounds) prints the time of each on inputs of that size.

seconds(Size, Rounds) :-
    inputs(Size, Inputs),
    forall(use(Inputs, Goal), timed(Goal, Rounds)).

timed(Goal, Rounds) :-
    \+ \+ Goal,
    statistics(cputime, Start),
    forall(between(1, Rounds, _), Goal),
    statistics(cputime, End),
    functor(Goal, Name, Arity),
    Seconds is End - Start,
    format("~w/~w ~6f~n", [Name, Arity, Seconds]).

inputs(Size, inputs(Size, Rising, Mixed, Atoms, Pairs, Nested, Atom, String, Codes, Unknowns)) :-
    numlist(1, Size, Rising),
    findall(M, ( member(I, Rising), M is I * 7919 mod 1000003 ), Mixed),
    findall(A, ( member(M, Mixed), atom_concat(w, M, A) ), Atoms),
    pairs_keys_values(Pairs, Mixed, Rising),
    findall([I,I], member(I, Rising), Nested),
    findall(C, ( member(I, Rising), ( I mod 6 =:= 0 -> C = 32 ; C is 97 + I mod 26 ) ), Codes),
    atom_codes(Atom, Codes),
    string_codes(String, Codes),
    length(Unknowns, Size).

use(inputs(N, Rising, Mixed, Atoms, Pairs, Nested, Atom, String, Codes, Unknowns), Goal) :-
    Last is N - 1,
    member(Goal,
           [ append(Rising, [a], _), append(Nested, _), length(Rising, _), reverse(Rising, _), last(Rising, _),
             nth0(Last, Rising, _), nth1(N, Rising, _), nth1(N, Rising, _, _), memberchk(N, Rising),
             member(N, Rising), select(N, Rising, _), selectchk(N, Rising, _), delete(Rising, 3, _),
             nextto(Last, N, Rising), exclude(is_odd, Rising, _), include(is_odd, Rising, _),
             partition(is_odd, Rising, _, _), maplist(integer, Rising), maplist(succ, Rising, _),
             foldl(plus, Rising, 0, _), convlist(succ, Rising, _), sum_list(Rising, _), max_list(Mixed, _),
             min_list(Mixed, _), max_member(_, Atoms), numlist(1, N, _), flatten(Nested, _), sumlist(Rising, _),
             list_to_set(Mixed, _), is_set(Mixed), subtract(Rising, [1,2,3], _), intersection(Rising, [1,2,3], _),
             union(Rising, [1,2,3], _), same_length(Rising, _), clumped(Rising, _), permutation(Rising, _),
             msort(Mixed, _), sort(Atoms, _), sort(1, @>=, Pairs, _), keysort(Pairs, _), predsort(compare, Mixed, _),
             pairs_keys(Pairs, _), pairs_keys_values(Pairs, _, _), transpose_pairs(Pairs, _),
             group_pairs_by_key(Pairs, _), list_to_assoc(Pairs, _), ord_union(Rising, Rising, _),
             ord_subtract(Rising, Rising, _), ord_memberchk(N, Rising), list_to_ord_set(Mixed, _),
             findall(X, member(X, Rising), _), bagof(X, member(X, Mixed), _), setof(X, member(X, Mixed), _),
             aggregate_all(count, member(_, Rising), _), aggregate_all(max(X), member(X, Mixed), _),
             forall(member(X, Rising), X > 0), random_permutation(Rising, _), copy_term(Unknowns, _),
             term_variables(Unknowns, _), numbervars(Unknowns, 0, _), ground(Nested), _ =.. [f|Rising],
             term_to_atom(Nested, _), atomic_list_concat(Atoms, _), atomic_list_concat(Mixed, ', ', _),
             split_at_blanks(Atom), split_string(String, " ", "", _), atom_chars(Atom, _), atom_codes(_, Codes),
             string_chars(String, _), string_codes(String, _), atom_string(Atom, _), string_concat(String, "!", _),
             atom_concat(Atom, '!', _), upcase_atom(Atom, _), string_upper(String, _),
             normalize_space(atom(_), Atom), format(atom(_), "~w", [Mixed]), each_character(String),
             each_code(String, N), each_blank(Atom) ]).

is_odd(N) :- N mod 2 =:= 1.
split_at_blanks(Atom) :- atomic_list_concat(_, ' ', Atom).
each_character(String) :- forall(sub_string(String, _, 1, _, _), true).
each_code(String, N) :- forall(between(1, N, I), string_code(I, String, _)).
each_blank(Atom) :- forall(sub_atom(Atom, _, _, _, ' '), true).
