% The ISO built-ins: for each, goals that hold and goals that raise the error that the standard names.

case(holds(Goal), Goal) :- holds(Goals), member(Goal, Goals).
case(raises(Goal), raises(Goal, Error)) :- errors(Pairs), member(Goal-Error, Pairs).

:- discontiguous(holds/1).
:- discontiguous(errors/1).
:- dynamic(fact/1).

static_fact(1).

written(Goal, Text) :- with_output_to(atom(Found), Goal), Found == Text.

reading(Text, Stream, Goal) :- setup_call_cleanup(open_string(Text, Stream), Goal, close(Stream)).

% A file in the current directory, which the tests make a temporary one.
with_file(Mode, Options, Stream, Goal) :-
    call_cleanup(( open('iso.tmp', write, Out), write(Out, 'ab.\n'), close(Out),
                   setup_call_cleanup(open('iso.tmp', Mode, Stream, Options), once(Goal), close(Stream)) ),
                 delete_file('iso.tmp')).

% Control
holds([call((true, !)), \+ call((!, fail ; true)), once(repeat), \+ false, catch(throw(a), a, true),
       catch(catch(throw(a), b, fail), a, true), call(;, fail, true), call(atom_length(a), 1),
       catch((catch(member(_, [1,2]), _, fail), throw(b)), b, true)]).
errors([call(_)-instantiation_error, call(1)-type_error(callable, 1), call((fail, 1))-type_error(callable, (fail, 1)),
        call(_, a)-instantiation_error, (\+ 3)-type_error(callable, 3), once(_)-instantiation_error,
        throw(_)-instantiation_error, halt(_)-instantiation_error, halt(a)-type_error(integer, a),
        no_such(1)-existence_error(procedure, no_such/1)]).

% Unification, types and comparison
holds([f(X, b) = f(a, _), a \= X + 0 + X, \+ unify_with_occurs_check(f(Y, Y), f(Z, g(Z))), subsumes_term(f(_), f(a)),
       \+ subsumes_term(f(A, A), f(_, _)), var(_), nonvar(a), atom([]), number(1.0), integer(-1), float(1.0), atomic("s"),
       compound([a]), callable(a), \+ callable(1), ground(f(a)), acyclic_term(f(_)), 1.0 @< 1, _ @< 0, z @< f(a), g(a) @< f(a, a),
       a @=< a, b @> a, b @>= a, a \== b, compare(<, 1, 2), sort([b,a,b], [a,b]), keysort([b-1,a-2], [a-2,b-1])]).
errors([compare(1, a, b)-type_error(atom, 1), compare(less, a, b)-domain_error(order, less), sort(_, _)-instantiation_error,
        sort([a|b], _)-type_error(list, [a|b]), sort([], a)-type_error(list, a), keysort([_], _)-instantiation_error,
        keysort([a], _)-type_error(pair, a)]).

% Making and taking terms
holds([functor(f(a), f, 1), functor(T, f, 2), functor(1.5, 1.5, 0), arg(1, f(a), a), \+ arg(0, f(a), _), f(a) =.. [f, a],
       ( T =.. [1], T == 1 ), ( copy_term(f(X, X), f(A, B)), A == B, A \== X ), term_variables(f(X, g(A, X)), [_, _])]).
errors([functor(_, _, 1)-instantiation_error, functor(_, f, _)-instantiation_error, functor(_, f(a), 1)-type_error(atomic, f(a)),
        functor(_, 1, 1)-type_error(atom, 1), functor(_, f, a)-type_error(integer, a), functor(_, f, -1)-domain_error(not_less_than_zero, -1),
        arg(1, _, _)-instantiation_error, arg(a, f(a), _)-type_error(integer, a), arg(1, a, _)-type_error(compound, a),
        (_ =.. _)-instantiation_error, (_ =.. [_, a])-instantiation_error, (_ =.. [f|a])-type_error(list, _), (_ =.. [1, a])-type_error(atom, 1),
        (_ =.. [f(a)])-type_error(atomic, f(a)), (_ =.. [])-domain_error(non_empty_list, []), term_variables(a, b)-type_error(list, b)]).

% Arithmetic
holds([3 is 1 + 2, 2 is 4 / 2, 0.5 is 1 / 2, -3 is -7 // 2, -1 is 7 mod -2, 1 is 7 rem -2, -4 is 7 div -2, 8 is 2 ** 3, 0.5 is 2 ** -1,
       1 is 1 ^ -3, 3 is abs(-3), -1.0 is sign(-2.5), 2 is max(1, 2), 1.0 is min(1.0, 2), 3 is round(2.5), -2 is truncate(-2.5),
       -3 is floor(-2.5), 3 is ceiling(2.5), 2.0 is float_integer_part(2.5), 0.5 is float_fractional_part(2.5), 2.0 is sqrt(4),
       0.0 is sin(0), 1.0 is cos(0), 0.0 is tan(0), 0.0 is atan(0), 0.0 is asin(0), 0.0 is acos(1), 1.0 is exp(0), 0.0 is log(1),
       pi =:= atan2(0, -1), 4 is 1 << 2, -1 is -1 >> 70, 2 is 6 /\ 3, 7 is 6 \/ 3, 5 is xor(6, 3), -1 is \ 0, 1 =:= 1.0, 1 =\= 2,
       1 < 2, 2 > 1, 1 =< 1, 1 >= 1, 2**53 + 1 > 2.0**53, -(2**70) >> 69 =:= -2, 9223372036854775808 is -9223372036854775808 // -1,
       1152921504606846976 is 1152921504606846975 + 1]).
errors([(_ is _)-instantiation_error, (_ is a)-type_error(evaluable, a/0), (_ is f(1))-type_error(evaluable, f/1), (_ < 1)-instantiation_error,
        (_ is 1 / 0)-evaluation_error(zero_divisor), (_ is 1 mod 0)-evaluation_error(zero_divisor), (_ is 1.0 / 0)-evaluation_error(zero_divisor),
        (_ is 1.0 mod 2)-type_error(integer, 1.0), (_ is 1 << 1.0)-type_error(integer, 1.0), (_ is sqrt(-1))-evaluation_error(undefined),
        (_ is log(0))-evaluation_error(undefined), (_ is asin(2))-evaluation_error(undefined), (_ is 2 ^ -1)-type_error(float, 2),
        (_ is 1.0e308 * 10)-evaluation_error(float_overflow), (_ is float(10**400))-evaluation_error(float_overflow)]).

% Clauses
holds([( assertz((fact(X) :- X)), clause(fact(Y), Body), Body == call(Y), retract((fact(_) :- _)) ), current_predicate(static_fact/1),
       ( assertz(fact(2)), asserta(fact(1)), findall(N, retract(fact(N)), [1,2]) ), \+ current_predicate(atom/1), \+ retract(unheard_of(_)),
       ( retractall(made(_)), \+ made(_) ), ( assertz(gone(1)), abolish(gone/1), raises(gone(_), existence_error(_, _)) )]).
errors([clause(_, _)-instantiation_error, clause(1, _)-type_error(callable, 1), clause(fact(_), 1)-type_error(callable, 1),
        clause(atom(_), _)-permission_error(access, private_procedure, atom/1), current_predicate(1)-type_error(predicate_indicator, 1),
        asserta(_)-instantiation_error, assertz((1 :- a))-type_error(callable, 1), assertz((a :- 1))-type_error(callable, 1),
        assertz(static_fact(2))-permission_error(modify, static_procedure, static_fact/1), asserta((a, b))-permission_error(modify, _, _),
        retract(_)-instantiation_error, retract((1 :- a))-type_error(callable, 1), retract(atom(_))-permission_error(modify, static_procedure, atom/1),
        retractall(_)-instantiation_error, retractall(static_fact(_))-permission_error(modify, _, _), abolish(_/1)-instantiation_error,
        abolish(a)-type_error(predicate_indicator, a), abolish(1/1)-type_error(atom, 1), abolish(a/b)-type_error(integer, b),
        abolish(a/(-1))-domain_error(not_less_than_zero, -1), abolish(a/9999)-representation_error(_), abolish(atom/1)-permission_error(modify, _, _)]).

% All solutions
holds([findall(X, fail, []), \+ bagof(X, fail, _), setof(X-Y, member(X-Y, [2-a, 1-b]), [1-b, 2-a]),
       findall(L, bagof(X, (X = Y ; X = Z ; Y = 1), L), [_, _]), setof(K-L, setof(X, member(K-X, [a-2, b-1, a-1]), L), [a-[1,2], b-[1]]), var(Z)]).
errors([findall(_, _, _)-instantiation_error, findall(_, 1, _)-type_error(callable, 1), findall(_, true, a)-type_error(list, a),
        bagof(_, _^_, _)-instantiation_error, bagof(_, 1, _)-type_error(callable, 1), setof(_, true, [a|b])-type_error(list, _)]).

% Atoms
holds([atom_length('', 0), findall(A+B, atom_concat(A, B, ab), [''+ab, a+b, ab+'']), atom_concat(a, b, ab), sub_atom(abc, 1, 1, 1, b),
       findall(S, sub_atom(ab, _, _, _, S), ['', a, ab, '', b, '']), sub_atom('δxé', _, 1, 0, é), atom_chars([], ['[', ']']), atom_codes(ab, [97, 98]),
       ( atom_chars(A, ['1']), A == '1' ), char_code(a, 97), number_chars(-12, [' ', -, '1', '2']), number_codes(97, `0'a`), number_codes(1.5, `1.5`)]).
errors([atom_length(_, _)-instantiation_error, atom_length(f(a), _)-type_error(atom, f(a)), atom_length(a, b)-type_error(integer, b),
        atom_length(a, -1)-domain_error(not_less_than_zero, -1), atom_concat(_, a, _)-instantiation_error, atom_concat(f(a), a, _)-type_error(atom, f(a)),
        sub_atom(_, _, _, _, _)-instantiation_error, sub_atom(f(a), _, _, _, _)-type_error(atom, f(a)), sub_atom(a, a, _, _, _)-type_error(integer, a),
        atom_chars(_, [a|_])-instantiation_error, atom_chars(_, [ab])-type_error(character, ab), atom_chars(_, a)-type_error(list, a),
        atom_chars(f(a), _)-type_error(atom, f(a)), atom_codes(_, [-1])-representation_error(character_code), char_code(_, _)-instantiation_error,
        char_code(ab, _)-type_error(character, ab), char_code(_, a)-type_error(integer, a), char_code(_, -1)-representation_error(character_code),
        number_chars(_, _)-instantiation_error, number_chars(a, _)-type_error(number, a), number_chars(_, ['1', ' '])-syntax_error(_),
        number_codes(_, `1a`)-syntax_error(_)]).

% Streams
holds([( current_input(S), stream_property(S, input) ), ( current_output(S), stream_property(S, alias(user_output)), set_output(S), flush_output ),
       with_file(read, [alias(in)], S, ( get_char(in, a), peek_code(S, 0'b), \+ at_end_of_stream(S), read(S, b), get_char(S, '\n'), at_end_of_stream(S), get_code(S, -1) )),
       with_file(read, [type(binary)], S, ( peek_byte(S, 97), get_byte(S, 97), get_byte(S, 98) )),
       with_file(read, [reposition(true)], S, ( stream_property(S, position(P)), get_char(S, a), set_stream_position(S, P), peek_char(S, a) )),
       with_file(append, [type(binary)], S, put_byte(S, 0)), written(( put_char(a), put_code(98), nl ), 'ab\n'),
       reading("x", S, ( current_input(Old), set_input(S), get_char(C), set_input(Old), C == x ))]).
errors([current_input(a)-domain_error(stream, a), current_output(1)-domain_error(stream, 1), set_input(_)-instantiation_error,
        set_input(1)-domain_error(stream_or_alias, 1), set_input(none)-existence_error(stream, none), set_input(user_output)-permission_error(input, stream, _),
        set_output(user_input)-permission_error(output, stream, _), open(_, read, _)-instantiation_error, open(f, _, _)-instantiation_error,
        open(f, 1, _)-type_error(atom, 1), open(f(a), read, _)-domain_error(source_sink, _), open(f, red, _)-domain_error(io_mode, red),
        open(f, read, s)-uninstantiation_error(s), open(f, read, _, a)-type_error(list, a), open(f, read, _, [a])-domain_error(stream_option, a),
        open('no/such', read, _)-existence_error(source_sink, _), open('.', write, _)-permission_error(open, source_sink, _),
        open(f, read, _, [alias(user_input)])-permission_error(open, source_sink, alias(_)), close(_)-instantiation_error,
        close(user_input, [a])-domain_error(close_option, a), flush_output(user_input)-permission_error(output, stream, _),
        stream_property(a, _)-domain_error(stream, a), stream_property(_, a)-domain_error(stream_property, a), at_end_of_stream(_)-instantiation_error,
        set_stream_position(user_input, a)-domain_error(stream_position, a), get_char(1)-type_error(in_character, 1), peek_code(a)-type_error(integer, a),
        get_code(-2)-representation_error(in_character_code), get_byte(a)-type_error(in_byte, a), get_byte(_)-permission_error(input, text_stream, _),
        put_char(_)-instantiation_error, put_char(1)-type_error(character, 1), put_code(-1)-representation_error(character_code),
        put_byte(256)-type_error(byte, 256), put_byte(0)-permission_error(output, text_stream, _), nl(user_input)-permission_error(output, stream, _),
        with_file(read, [type(binary)], S, get_char(S, _))-permission_error(input, binary_stream, _),
        with_file(read, [eof_action(error)], S, ( read(S, _), read(S, _), read(S, _) ))-permission_error(input, past_end_of_stream, _)]).

% Reading and writing terms, operators and flags
holds([reading("f(X, Y, X, _).", S, read_term(S, f(A, B, _, _), [variables([_, _, _]), variable_names(['X'=A, 'Y'=B]), singletons(['Y'=_])])),
       reading("% only this", S, read(S, end_of_file)), reading("a b. c.", S, ( raises(read(S, _), syntax_error(_)), read(S, c) )),
       written(writeq([-(1), - a, 1 - 2, -(-(1)), 'a b', f(;), (a :- b, c), 1.0e10, '\n']), '[- 1,-a,1-2,- - 1,\'a b\',f(;),(a:-b,c),10000000000.0,\'\\n\']'),
       written(write('$VAR'(27)), 'B1'), written(write_canonical([A+1, A]), '[+(A,1),A]'), written(write_term('$VAR'(1)+'A', [quoted(true)]), '\'$VAR\'(1)+\'A\''),
       ( op(200, xfy, [foo]), current_op(200, xfy, foo), op(0, xfy, foo), \+ current_op(_, _, foo) ), current_prolog_flag(bounded, false),
       ( set_prolog_flag(unknown, fail), \+ no_such(1), set_prolog_flag(unknown, error) )]).
errors([read(_, _)-instantiation_error, read_term(_, [a])-domain_error(read_option, a), read_term(_, a)-type_error(list, a),
        reading("a", S, read(S, _))-syntax_error(_), write(_, a)-instantiation_error, write_term(a, [_])-instantiation_error,
        write_term(a, [quoted(1)])-domain_error(write_option, _), op(_, fy, a)-instantiation_error, op(a, fy, a)-type_error(integer, a),
        op(1201, fy, a)-domain_error(operator_priority, 1201), op(1, 1, a)-type_error(atom, 1), op(1, yfy, a)-domain_error(operator_specifier, yfy),
        op(1, fy, 1)-type_error(list, 1), op(1, fy, [1])-type_error(atom, 1), op(1, fy, ',')-permission_error(modify, operator, ','),
        op(1, xf, +)-permission_error(create, operator, +), current_op(a, _, _)-domain_error(operator_priority, a),
        current_op(_, a, _)-domain_error(operator_specifier, a), current_op(_, _, 1)-type_error(atom, 1), set_prolog_flag(_, a)-instantiation_error,
        set_prolog_flag(1, a)-type_error(atom, 1), set_prolog_flag(date, a)-domain_error(prolog_flag, date), set_prolog_flag(debug, a)-domain_error(flag_value, debug+a),
        set_prolog_flag(bounded, true)-permission_error(modify, flag, bounded), current_prolog_flag(1, _)-type_error(atom, 1)]).
