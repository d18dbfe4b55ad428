% The libraries that ordinary programs import. These also pass on SWI-Prolog, but for those in the last part.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(arithmetic)).
:- use_module(library(http/json)).

goal_expansion(twice(X, Y), Y is 2*X).

:- arithmetic_function(triple/1).
triple(X, Y) :- Y is 3*X.

expanded(A, B) :- ( twice(2, A) -> findall(C, twice(3, C), B) ; fail ).
computed(X) :- X is 1 + triple(triple(1 + 1)).

same(X, X, R) => R = same.
same(f(_), _, R) => R = structure.
same(_, _, R) => R = other.

ready() :- true.

:- table best(_, max), earliest(_, first), latest(_, last), looping/1.
best(a, X) :- member(X, [1, 3, 2]).
earliest(a, X) :- member(X, [2, 3, 1]).
latest(a, X) :- member(X, [1, 2, 1]).
looping(X) :- looping(X).

:- table leads/2.
leads(X, Z) :- member(X-Y, [1-2, 2-3, 3-2, 2-1, 1-4, 4-3]), ( Z = Y ; leads(Y, Z) ).

:- table tick/1, tock/1, fleeting/1.
tick(0) :- flag(starts, N, N + 1).
tick(X) :- tock(Y), Y < 100, X is Y + 1.
tock(X) :- tick(Y), X is Y + 1.

% A reader waits in a rule that is then erased, and many others of its length take the room that is free.
:- dynamic erased_rule/1.
erased_rule(X) :- fleeting(Y), Y < 3, X is Y + 1.
fleeting(X) :- erased_rule(X).
fleeting(0) :-
    retractall(erased_rule(_)),
    forall(between(1, 5000, _), ( assertz((erased_rule(X) :- succ(Y, 1), Y < 3, X is Y + 7)), erased_rule(_), retractall(erased_rule(_)) )).

parity:attr_unify_hook(Rest, Other) :- integer(Other), Other mod 2 =:= Rest.
parity:attribute_goals(X, [has_parity(X, Rest)|Goals], Goals) :- get_attr(X, parity, Rest).

in_file(Text, File, Goal) :-
    random_between(1, 1000000000000, N), format(atom(File), '/tmp/vennlog-~d.txt', [N]),
    setup_call_cleanup(open(File, write, Out), write(Out, Text), close(Out)), call_cleanup(Goal, delete_file(File)).

case(goals_are_expanded, (expanded(A, B), A-B == 4-[6])).
case(own_functions, computed(19)).
case(rules_do_not_bind, (same(A, B, other), var(A), var(B), same(A, A, same), same(f(1), 2, structure))).
case(no_arguments, (ready, X = p(), compound(X), X \== p, compound_name_arity(X, p, 0), X = p(), term_to_atom(X, 'p()'))).
case(modes, (findall(X, best(a, X), [3]), earliest(a, E), latest(a, L), E-L == 2-1)).
case(empty_loop, \+ looping(_)).
case(late_member_of_a_cycle, (leads(1, _), setof(Z, leads(4, Z), Zs), Zs == [1, 2, 3, 4])).
case(mutual_recursion_runs_each_clause_once, (aggregate_all(count, tick(_), Count), flag(starts, Starts, Starts), Count-Starts == 51-1)).
case(reader_in_an_erased_rule, (setof(X, fleeting(X), Xs), Xs == [0, 1, 2, 3])).
case(constrained_call, (dif(X, a), raises(looping(X), type_error(_, _)))).
case(attribute_is_replaced, (put_attr(X, parity, 0), put_attr(X, parity, 1), \+ X = 2, X = 3)).
case(attribute_is_deleted, (put_attr(X, parity, 0), del_attr(X, parity), \+ attvar(X), X = a)).
case(attribute_is_undone, (put_attr(X, parity, 0), \+ \+ put_attr(X, parity, 1), get_attr(X, parity, 0))).
case(attribute_is_described, (put_attr(X, parity, 0), copy_term(X, Y, Goals), Goals == [has_parity(Y, 0)], get_attr(X, parity, 0))).
case(attribute_is_copied, (put_attr(X, parity, 1), findall(X, true, [Y]), \+ Y = 2, put_attr(Z, own, v), copy_term(Z, C, [put_attr(C, own, v)]))).
case(attributes_lead_on, (put_attr(Y, own, 1), put_attr(X, own, Y), term_attvars(X, [A, B]), A-B == X-Y)).
case(no_residue, (call_residue_vars((dif(X, a), X = b), Vars), Vars == [])).
case(numbers, (phrase((number(A), blank, number(B), blank, float(C), blank, xinteger(D)), `-1.5e2 7 2.0 fF`), [A, B, C, D] == [-150.0, 7, 2.0, 255])).
case(generating, (phrase((integer(12), atom(a), sequence(integer, `,`, [1, 2])), Codes), !, Codes == `12a1,2`)).
case(shortest_string_first, (phrase((string(A), `,`, remainder(B)), `a,b,c`), !, A-B == `a`-`b,c`)).
case(brackets, phrase(sequence(`[`, integer, `,`, `]`, [1, 2]), `[1,2]`)).
case(optional, (phrase((optional(integer(N), {N = 0}), blanks_to_nl), `  \n`), N == 0)).
case(for_each, (phrase(foreach(member(X, [1, 2]), integer(X), `+`), Codes), Codes == `1+2`)).
case(fields, (open_string("  a b , c\n", In), read_string(In, ",", " ", 44, "a b"), read_string(In, 2, " c"), read_line_to_string(In, ""))).
case(files, in_file('a(1).\nb.\n', F, (read_file_to_terms(F, [a(1), b], []), read_file_to_string(F, "a(1).\nb.\n", []), phrase_from_file((`a`, remainder(_)), F)))).
case(csv, in_file('a,"b,""c""",1.5\n-2,,x y\n', F, (csv_read_file(F, Rows, [functor(r)]), Rows == [r(a, 'b,"c"', 1.5), r(-2, '', 'x y')]))).
case(csv_arity, in_file('a,b\nc\n', F, (raises(csv_read_file(F, _), domain_error(row_arity(2), 1)), csv_read_file(F, [_, row(c)], [match_arity(false)])))).
case(json_values, (open_string("[1e2, -0.5, 123456789012345678901234567890, \"\\u00e9\", null] {} 7", In), json_read(In, A), json_read(In, B), json_read(In, C),
                   [A, B, C] == [[100.0, -0.5, 123456789012345678901234567890, 'é', @(null)], json([]), 7])).
case(json_round_trip, (T = json([a = [1, 2.5, @(false)], 'b"' = json([c = x])]), atom_json_term(Text, T, [as(atom)]), atom_json_term(Text, U, []), U == T)).
case(json_syntax, (open_string("{\"a\" 1}", In), raises(json_read(In, _), syntax_error(_)))).
case(trees, (list_to_rbtree([1-a, 3-c, 5-e], T), rb_next(T, 3, 5, e), rb_previous(T, 3, 1, a), \+ rb_next(T, 5, _, _), rb_delete(T, 3, U), rb_size(U, 2),
             \+ rb_insert_new(U, 1, x, _), rb_update(U, 1, z, V), rb_visit(V, [1-z, 5-e]))).
case(heaps, (list_to_heap([2-b, 1-a, 3-c], H), delete_from_heap(H, 2, b, I), merge_heaps(I, H, J), heap_size(J, 5), heap_to_list(J, [1-a, 1-a, 2-b, 3-c, 3-c]))).
case(graphs, (vertices_edges_to_ugraph([z], [a-b, b-c, c-b], G), transitive_closure(G, [a-[b, c], b-[b, c], c-[b, c], z-[]]), \+ top_sort(G, _),
              transpose_ugraph(G, [a-[], b-[a, c], c-[b], z-[]]), del_vertices(G, [b], [a-[], c-[], z-[]]), compose(G, G, [a-[c], b-[b], c-[c], z-[]]))).
case(dates, (date_time_stamp(date(2000, 2, 30, 1, 0, 0, 0, -, -), S), S == 951872400.0, stamp_date_time(S, date(2000, 3, 1, 1, 0, _, _, _, _), 'UTC'),
             day_of_the_week(date(2000, 3, 1), 3))).
case(writef, (with_output_to(atom(A), writef('%w and %w\\n%3R|', [a, b, c])), A == 'a and b\n  c|')).
case(in_turn, (concurrent_maplist([X, Y]>>member(Y, [X, 0]), [1, 2], Ys), Ys == [1, 2])).
case(hashes, (term_hash(f(_), H), var(H), term_hash(f(1), A), term_hash(f(2), B), A \== B)).

:- if(predicate_property(set(_), built_in)).
:- use_module(library(lambda)).

case(lambdas, (maplist(\X^Y^(Y is X + 1), [1, 2], [2, 3]), maplist(Z+\W^(W = Z), [A, B]), A == B)).
case(reified, (findall(X-L, tfilter(=(X), [a, b], L), [a-[a], b-[b], _-[]]), if_((1 = 1, (2 = 3 ; dif(a, b))), true, fail))).
case(deep_json, (length(L, 20000), maplist(=(0'[), L), open_string(L, In), raises(json_read(In, _), resource_error(_)))).
case(formulas_stay_text, in_file('', F, (csv_write_file(F, [row(a, b), row('=1+1', -2)]), csv_read_file(F, [_, row('\'=1+1', -2)]), csv_columns(F, [a], [['=1+1']]),
                                         csv_write_file(F, [row('=1')], [formulas(true)]), csv_read_file(F, [row('=1')])))).
case(dimacs, in_file('c x\np cnf 3 2\n1 -2\n0\nx2 3 0\n', F, (dimacs_load(F, Vs), findall(Vs, labeling(Vs), [[0,0,1], [1,0,1], [1,1,0]])))).
case(dimacs_cut_short, in_file('p cnf 3 2\n1 -2 0\n', F, raises(dimacs_load(F, _), syntax_error(dimacs)))).
case(rules_are_listed_as_written, (with_output_to(string(Text), listing(same/3)), sub_string(Text, 0, _, _, "same(X, X, R) =>\n    R = same.\nsame(f(_), _, R) =>"))).
case(rules_are_facts_too, (same(a, a, _) => _)).
:- endif.
