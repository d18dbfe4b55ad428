% The help for the predicates of system.pl and those written in Rust, one family an entry.
:- module(builtins, []).

%! true
%! fail
%! false
%! repeat
%  Succeed once, never, or again and again.

%! call(:Goal)
%! once(:Goal)
%! ignore(:Goal)
%! not(:Goal)
%! \+ :Goal
%  Call Goal: plainly (call/2 to call/11 add arguments), for one solution, whether or not it has one, or to
%  succeed if it has none.

%! forall(:Condition, :Action)
%  Action succeeds for every solution of Condition.

%! catch(:Goal, ?Catcher, :Recovery)
%! throw(+Ball)
%  If Goal throws a ball that unifies with Catcher, all that Goal did is undone and Recovery runs.

%! setup_call_cleanup(:Setup, :Goal, :Cleanup)
%! call_cleanup(:Goal, :Cleanup)
%  Runs Cleanup once Goal has no more solutions, is cut, or throws.

%! halt
%! halt(+Status)
%! abort
%  End the process, or the current query.

%! findall(?Template, :Goal, -List)
%! findall(?Template, :Goal, -List, ?Tail)
%  A copy of Template, with its constraints, for each solution of Goal.

%! bagof(?Template, :Goal, -List)
%! setof(?Template, :Goal, -Set)
%  Like findall/3, for each value of Goal's other variables; fail if there is no solution. setof/3 sorts.

%! between(+Low, +High, ?Integer)
%! succ(?Natural, ?Next)
%  Integer lies from Low to High, which may be inf. Next is Natural + 1.

%! -Value is +Expression
%! +X =:= +Y
%! +X =\= +Y
%! +X < +Y
%! +X =< +Y
%! +X > +Y
%! +X >= +Y
%  Evaluate and compare arithmetic over unbounded integers and floats.

%! ?X = ?Y
%! ?X \= ?Y
%! unify_with_occurs_check(?X, ?Y)
%! unifiable(@X, @Y, -Bindings)
%! subsumes_term(@General, @Specific)
%! @X =@= @Y
%! @X \=@= @Y
%  Unification, and the tests for unifiable terms, instances and variants.

%! compare(?Order, @X, @Y)
%! @X == @Y
%! @X \== @Y
%! @X @< @Y
%! @X @=< @Y
%! @X @> @Y
%! @X @>= @Y
%  The standard order of terms: variables, numbers, atoms, strings, compound terms.

%! var(@Term)
%! nonvar(@Term)
%! atom(@Term)
%! number(@Term)
%! integer(@Term)
%! float(@Term)
%! string(@Term)
%! atomic(@Term)
%! compound(@Term)
%! callable(@Term)
%! is_list(@Term)
%! ground(@Term)
%! attvar(@Term)
%! acyclic_term(@Term)
%! cyclic_term(@Term)
%  Tests of a term's type.

%! functor(?Term, ?Name, ?Arity)
%! arg(?Index, +Term, ?Argument)
%! setarg(+Index, +Term, +Value)
%! nb_setarg(+Index, +Term, +Value)
%! ?Term =.. ?List
%! term_variables(@Term, -Variables)
%  Take terms apart and build them. setarg/3 lasts until backtracking; nb_setarg/3 puts in a copy for good.

%! copy_term(+Term, -Copy)
%! copy_term_nat(+Term, -Copy)
%! copy_term(+Term, -Copy, -Goals)
%  A copy with new variables: with its constraints, without them, or with the goals that would post them.

%! length(?List, ?Length)
%  List has this many elements.

%! sort(+List, -Sorted)
%! msort(+List, -Sorted)
%! keysort(+Pairs, -Sorted)
%! sort(+Argument, +Order, +List, -Sorted)
%  Sort by the standard order: without repeats, with them, by key, or by an argument (0 for the whole, a list for one inside another)
%  and @<, @=<, @> or @>=.

%! assert(:Clause)
%! assertz(:Clause)
%! asserta(:Clause)
%! retract(:Clause)
%! retractall(:Head)
%! abolish(:Indicator)
%! clause(:Head, ?Body)
%  Change and inspect the program. A running goal sees the clauses that there were when it started.

%! dynamic(:Indicators)
%! discontiguous(:Indicators)
%! multifile(:Indicators)
%! meta_predicate(:Heads)
%! initialization(:Goal)
%  Declarations. initialization/1 runs Goal after the file is loaded.

%! current_predicate(:Indicator)
%! strip_module(:Term, -Module, -Plain)
%  The program's predicates as Name/Arity; and a term's module.

%! consult(:Files)
%! ensure_loaded(:Files)
%! use_module(:Files)
%! use_module(:File, +Imports)
%! make
%  Load files: anew, or unless they are loaded. [File] is consult(File), and [user] reads standard input.
%  make/0 loads again those that have changed.

%! prolog_load_context(?Key, ?Value)
%  While a file is loaded: its path for the keys file and source, its directory, and the module.

%! nb_setval(+Name, +Value)
%! b_setval(+Name, +Value)
%! nb_getval(+Name, -Value)
%! b_getval(+Name, -Value)
%! nb_current(+Name, -Value)
%! nb_delete(+Name)
%  Global variables. Backtracking undoes b_setval/2.

%! atom_length(+Atom, -Length)
%! atom_chars(?Atom, ?Chars)
%! atom_codes(?Atom, ?Codes)
%! char_code(?Char, ?Code)
%! atom_number(?Atom, ?Number)
%! number_chars(?Number, ?Chars)
%! number_codes(?Number, ?Codes)
%! upcase_atom(+Atom, -Upper)
%! downcase_atom(+Atom, -Lower)
%  Atoms and numbers as text.

%! atom_concat(?Front, ?Back, ?Atom)
%! sub_atom(+Atom, ?Before, ?Length, ?After, ?Part)
%! atomic_list_concat(+Parts, -Atom)
%! atomic_list_concat(?Parts, +Separator, ?Atom)
%  Join atoms and take them apart.

%! string_length(+String, -Length)
%! string_chars(?String, ?Chars)
%! string_codes(?String, ?Codes)
%! atom_string(?Atom, ?String)
%! number_string(?Number, ?String)
%! string_to_atom(?String, ?Atom)
%! text_to_string(+Text, -String)
%! string_upper(+String, -Upper)
%! string_lower(+String, -Lower)
%! string_concat(?Front, ?Back, ?String)
%! sub_string(+String, ?Before, ?Length, ?After, ?Part)
%! split_string(+String, +Separators, +Padding, -Parts)
%  The same for strings.

%! write(+Term)
%! writeln(+Term)
%! writeq(+Term)
%! print(+Term)
%! write_canonical(+Term)
%! write_term(+Term, +Options)
%! nl
%! tab(+Count)
%  Write terms; each also takes a stream first. Options: quoted, ignore_ops, numbervars, variable_names,
%  max_depth, priority, spacing, fullstop and nl. print/1,2 and ~p let the program's portray/1 write what it can.

%! format(+Template)
%! format(+Template, +Arguments)
%! format(+Sink, +Template, +Arguments)
%  Directives: ~w ~p ~q ~k ~W ~a ~s ~c ~d ~D ~I ~r ~R ~f ~e ~g ~@ ~i ~n ~N ~~, and the columns ~t ~| ~+.
%  Sink is a stream, atom(A), string(S), codes(Cs) or chars(Cs).

%! read(-Term)
%! read_term(-Term, +Options)
%! term_to_atom(?Term, ?Atom)
%! term_string(?Term, ?String)
%! atom_to_term(+Atom, -Term, -Names)
%  Read terms; the first two also take a stream first. Options: variables, variable_names, singletons and
%  double_quotes.

%! get_char(-Char)
%! get_code(-Code)
%! get_byte(-Byte)
%! peek_char(-Char)
%! peek_code(-Code)
%! peek_byte(-Byte)
%! put_char(+Char)
%! put_code(+Code)
%! put_byte(+Byte)
%  Single characters and bytes; each also takes a stream first.

%! open(+File, +Mode, -Stream)
%! open(+File, +Mode, -Stream, +Options)
%! open_string(+Text, -Stream)
%! close(+Stream)
%! current_input(?Stream)
%! current_output(?Stream)
%! set_input(+Stream)
%! set_output(+Stream)
%! flush_output
%! at_end_of_stream
%! stream_property(?Stream, ?Property)
%! set_stream_position(+Stream, +Position)
%  Streams, as ISO has them. Mode is read, write or append.

%! op(+Priority, +Specifier, +Names)
%! current_op(?Priority, ?Specifier, ?Name)
%  Define and list operators.

%! set_prolog_flag(+Flag, +Value)
%! current_prolog_flag(?Flag, ?Value)
%! create_prolog_flag(+Flag, +Value, +Options)
%  Flags such as double_quotes, unknown, answers, answer_length, boolean_engine and argv.

%! get_time(-Seconds)
%! sleep(+Seconds)
%! set_random(+Option)
%! garbage_collect
%! getenv(+Name, -Value)
%  The clock, the seed of random numbers, memory and the environment.

%! help
%! help(+Topic)
%! apropos(+Text)
%  An overview; the description of Name, Name/Arity or a library such as sets, clpb, ring or lists; and all entries that
%  have this text. For the program's own predicates, help/1 shows the comment above them.

%! read_string(+Stream, ?Length, -String)
%! read_string(+Stream, +Separators, +Padding, -Separator, -String)
%  Read so many characters or all; or those up to one of Separators, which is -1 at the end, without Padding around them.
