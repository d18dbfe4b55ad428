% The small predicates that programs use in passing. These also pass on SWI-Prolog, but for those in the last part.
:- use_module(library(clpfd)).
:- use_module(library(csv)).
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(record)).
:- use_module(library(utf8)).

:- record point(x:integer = 0, y).
:- thread_local visited/1.

portray(secret(_)) :- write(hidden).
portray('$VAR'(1)) :- write(second).

error:has_type(even, X) :- integer(X), X mod 2 =:= 0.

goal_expansion(at_most_once(Goal), (Goal -> true)).
goal_expansion(is_small(X), X < 10).

term_expansion(generated_tests, [test(first) :- true, test(second) :- true]).

either(X) :- ( at_most_once(member(X, [1, 3])) ; X = 2 ).

size(X, Size), is_small(X) => Size = small.
size(_, Size) => Size = large.

:- begin_tests(generated).
generated_tests.
:- end_tests(generated).

nothing --> {}.

ending(Goal, Ending) :- ignore(catch(setup_call_catcher_cleanup(true, Goal, Own, nb_setval(ending, Own)), _, true)), nb_getval(ending, Ending).

down(0) :- !.
down(N) :- M is N - 1, down(M).

endless :- endless.

letters --> [a], letters.
letters --> [].

writes(Goal, Text) :- with_output_to(string(Own), Goal), Own == Text.

with_file(Text, File, Goal) :-
    tmp_file(case, File), setup_call_cleanup(open(File, write, Out), write(Out, Text), close(Out)), call_cleanup(once(Goal), delete_file(File)).

close_to(Expr, Value) :- abs(Expr - Value) < 1.0e-9.

rises(Digits, Count) :-
    automaton(Digits, _, Digits, [source(low), sink(low), sink(high)],
              [arc(low, 0, low), arc(low, 1, high, [C + 1]), arc(high, 1, high), arc(high, 0, low)], [C], [0], [Count]).

% Characters and text.
case(alpha, (char_type(a, alpha), \+ char_type('_', alpha), \+ char_type('1', alpha), char_type('_', csym), char_type('1', alnum))).
case(marks, (char_type(!, period), char_type('`', quote), char_type(+, prolog_symbol), char_type('_', prolog_var_start))).
case(case_of_a_given_letter, (char_type(L, to_lower('A')), L == a, upcase_atom(L, U), char_type(U, upper(Back)), Back == a)).
case(type_is_found, (findall(T, char_type('7', T), Ts), memberchk(digit(7), Ts), \+ memberchk(upper, Ts))).
case(ctypes, (is_alpha(0'a), is_digit(0'7), is_digit(0'f, 16, 15), upper_lower(0'A, Lower), Lower == 0'a)).
case(split_at_padding, (split_string("/a//b/", "/", "", ["", "a", "", "b", ""]), split_string(" a ,, b", ",", " ", ["a", "", "b"]))).
case(chars_against_a_string, atom_chars(abc, "abc")).
case(code_at_any_place, solutions(I, string_code(I, "aba", 0'a), [1, 3])).
case(utf8, (phrase(utf8_codes([0'a, 0xe9, 0x20ac, 0x1f600]), Bytes), Bytes == [97, 195, 169, 226, 130, 172, 240, 159, 152, 128],
            phrase(utf8_codes(Codes), Bytes), Codes == [0'a, 0xe9, 0x20ac, 0x1f600])).
case(margins, (dedent_lines("  a\n    b", Flat, []), Flat == "a\n  b", indent_lines("> ", "a\n\nb", Quoted), Quoted == "> a\n\n> b")).
case(text_over_lines, (term_to_atom(T, 'f("a\nb", \'c\nd\')'), T == f("a\nb", 'c\nd'))).
case(digit_groups, (X = 0xff_ff, X == 65535, Y = 0b1_0, Y == 2)).
case(gensym, (reset_gensym(n), gensym(n, n1), gensym(n, n2), reset_gensym, gensym(n, n1))).

% Numbers.
case(bits, (3 =:= lsb(24), 1 =:= getbit(5, 2), 0 =:= getbit(5, 1), 445 =:= powm(4, 13, 497))).
case(functions, (close_to(log10(1000), 3), close_to(erf(0.5), 0.5204998778), close_to(lgamma(5), log(24)))).
case(roots, forall(( between(1, 4, N), between(0, 300, I) ), ( nth_integer_root_and_remainder(N, I, R, Rest), R^N + Rest =:= I, Rest >= 0, (R + 1)^N > I ))).
case(flags, (set_flag(tally, 4), flag(tally, Old, Old + 1), get_flag(tally, 5))).

% Output.
case(general_floats, writes(format("~g ~g ~g", [0.5, 1.0e10, 123456.789]), "0.5 1e+10 123457")).
case(goal_in_a_template, writes(format("a~@~t~6|c", [write(b)]), "ab    c")).
case(grouped_integer, writes(format("~I", [1234567]), "1_234_567")).
case(portray, writes(( print(f(secret(1), 'A')), format(" ~p", [[secret(2)]]) ), "f(hidden,'A') [hidden]")).
case(portray_names_no_variable, writes(portray_clause(g(A, A, B, B, _)), "g(A, A, B, B, _).\n")).
case(column, writes(( write(abc), current_output(Out), line_position(Out, N), write(N) ), "abc3")).
case(singletons, (T = f(A, _, A), numbervars(T, 0, 1, [singletons(true)]), writes(print(T), "f(A,_,A)"))).
case(numbers_back_to_variables, (varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), T), T =@= f(A, _, A))).
case(times, (parse_time('2020-03-01T10:00:05+01:00', S), S =:= 1583053205, stamp_date_time(S, D, 'UTC'),
             format_time(atom(T), '%a %e %b %Y, %T, day %j of week %V', D), T == 'Sun  1 Mar 2020, 09:00:05, day 061 of week 09')).
case(days_by_number, forall(member(Text, ['2006-12-08', '20061208', '2006-342', '2006-W49-5']), ( parse_time(Text, S), S =:= 1165536000 ))).
case(parts_of_seconds, (format_time(atom(A), '%3f', 100000.9), format_time(atom(B), '%3f', 0.0006), A-B == '900'-'001')).
case(failing_goal_in_a_template, \+ format(atom(_), "~@", [fail])).
case(time_needs_a_stamp, raises(stamp_date_time(_, _, 0), instantiation_error)).

% Input and files.
case(line_at_the_end, (open_string("a\r\n", In), read_line_to_codes(In, A), read_line_to_codes(In, End), A-End == [0'a]-end_of_file)).
case(peek, (open_string("abc", In), peek_string(In, 2, "ab"), read_string(In, _, "abc"))).
case(double_quotes_option, (open_string("\"ab\".", In), read_term(In, T, [double_quotes(chars)]), T == [a, b])).
case(edinburgh, with_file('', F, (tell(F), write('f(x). y'), told, see(F), read(T), get(C), seen, T-C == f(x)-0'y))).
case(paths, (file_base_name('/a/b.c.pl', 'b.c.pl'), file_directory_name('/a/b.pl', '/a'), file_name_extension(B, E, 'b.c.pl'), B-E == 'b.c'-pl,
             directory_file_path(a, b, 'a/b'), absolute_file_name('/a/./b/../c', '/a/c'))).
case(file_facts, with_file(abc, F, (size_file(F, 3), access_file(F, read), file_directory_name(F, D), file_base_name(F, N), directory_files(D, Ns), memberchk(N, Ns)))).
case(missing_file, raises(size_file('/no/such/file', _), existence_error(_, _))).
case(csv_rule, (phrase(csv(Rows), `a,1\n"b,c",2\n`), Rows == [row(a, 1), row('b,c', 2)], phrase(csv(Rows), Codes), phrase(csv(Again), Codes), Again == Rows)).
case(csv_row_by_row, (open_string("a,\"x\ny\"\nb,2\n", In), csv_options(O, []), csv_read_row(In, A, O), csv_read_row(In, B, O), csv_read_row(In, C, O),
                      [A, B, C] == [row(a, 'x\ny'), row(b, 2), end_of_file])).

% Terms and collections.
case(no_negative_place, \+ nth0(-1, [a], _)).
case(sort_by_an_inner_key, sort([2, 1], @>=, [a-k(1), b-k(2)], [b-k(2), a-k(1)])).
case(several_aggregates, (aggregate_all(r(count, sum(X), max(X)), member(X, [1, 5, 3]), R), R == r(3, 9, 5))).
case(subsumer, (term_subsumer(f(a, a, b), f(c, c, b), G), G =@= f(A, A, b))).
case(same_term, (T = f(x), duplicate_term(T, Copy), same_term(T, T), \+ same_term(T, Copy))).
case(lasting_set, (empty_nb_set(S), forall(( between(1, 200, N), M is N mod 70 ), add_nb_set(M, S)), numlist(0, 69, All), nb_set_to_list(S, All), add_nb_set(3, S, false))).
case(recorded, (recordz(k, b), recorda(k, a, R), recordz(k, c), findall(X, recorded(k, X), [a, b, c]), erase(R), findall(X, recorded(k, X), [b, c]))).
case(records, (make_point([y(a)], P), P == point(0, a), set_x_of_point(3, P, Q), point_x(Q, 3), raises(set_x_of_point(a, P, _), type_error(integer, a)))).
case(own_type, (is_of_type(even, 4), raises(must_be(even, 3), type_error(even, 3)))).
case(unsorted_assoc, (list_to_assoc([1-a, 2-b], A), is_assoc(A), mapsubterms([1, 3]>>true, A, B), \+ is_assoc(B))).
case(depth_first_order, top_sort([a-[c], b-[d], c-[], d-[]], [a, c, b, d])).

% Control.
case(thread_local, (\+ visited(_), assertz(visited(a)), visited(a))).
case(depth_limit, (call_with_depth_limit(down(3), 10, D), integer(D), call_with_depth_limit(endless, 50, depth_limit_exceeded))).
case(inference_limit, (call_with_inference_limit(down(10), 1000, !), call_with_inference_limit(endless, 1000, inference_limit_exceeded), down(5000))).
case(grammar_rules_are_found, current_predicate(letters//0)).
case(own_flag, (create_prolog_flag(colour, red, []), set_prolog_flag(colour, blue), current_prolog_flag(colour, blue))).
case(residue_of_a_copy, (freeze(X, fail), call_residue_vars(copy_term(X, Y), Vs), Vs == [Y])).
case(separator_commits, solutions(L, phrase(sequence(integer, `,`, L), `1,2`, _), [[1, 2]])).
case(empty_braces, phrase(nothing, [])).
case(expanded_branch_stays_a_branch, findall(X, either(X), [1, 2])).
case(guards_are_expanded, (size(3, small), size(30, large))).
case(tests_are_expanded, findall(Name, current_test(generated, Name, _, _, _), [first, second])).
case(endings, (maplist(ending, [true, fail, throw(a), member(_, [1, 2])], Endings), Endings == [exit, fail, exception(a), !])).
case(own_place, (source_file(down(_), File), file_base_name(File, 'small_predicates.pl'), exists_file(File), predicate_property(M:down(_), file(File)), context_module(M))).

% Integers.
case(counters, (rises([0, 1, 1, 0, 1], 2), length(Ds, 4), rises(Ds, 2), solutions(Ds, label(Ds), [[0,1,0,1], [1,0,0,1], [1,0,1,0], [1,0,1,1], [1,1,0,1]]))).
case(domains_as_values, (X in 1..3 \/ 7..9, fd_set(X, S), fdset_size(S, 6), fdset_del_element(S, 2, T), Y in_set T, fd_dom(Y, D), D == 1\/3\/7..9)).
case(endless_domains, (range_to_fdset(inf..0 \/ 5, S), fdset_complement(S, C), fdset_to_range(C, R), R == 1..4\/6..sup)).

:- if(current_prolog_flag(dialect, vennlog)).
case(unbound_collections, forall(member(Goal, [del_assoc(a, _, _, _), min_assoc(_, _, _), del_max_assoc(_, _, _, _), rb_delete(_, a, _), rb_size(_, _),
                                               rb_max(_, _, _), get_from_heap(_, _, _, _), heap_to_list(_, _)]), raises(Goal, instantiation_error))).
case(further_functions, (2 =:= trunc(2.7), close_to(cot(pi/4), 1), close_to(acot(1), pi/4))).
case(end_may_be_asked_for_as_a_code, (open_string("", In), read_line_to_codes(In, -1))).
% SWI-Prolog 9.0.4 loses this solution, in which the premise is false.
case(negative_divisor_in_a_premise, ([A, B, C, D] ins -3..3, C//B #= abs(D) #==> A mod D #> 0, findall([A, B, C, D], label([A, B, C, D]), All), memberchk([3, -2, 2, 0], All))).
case(library_names_can_be_facts, forall(member(Fact, [seen, index(1), record(a), feature(a, b), size_file(a, b), get(a)]),
                                        ( retractall(Fact), \+ Fact, assertz(Fact), Fact, retract(Fact) ))).
:- endif.
