:- module(strings, [with_output_to/2, name/2, string_code/3, text_concat/3, read_term_from_atom/3, normalize_space/2,
    ttyflush/0, string_lines/2, atomic_concat/3, sub_atom_icasechk/3, term_string/3, get_string_code/3,
    atomics_to_string/2, atomics_to_string/3, string_bytes/3, dedent_lines/3, indent_lines/3, indent_lines/4,
    utf8_codes//1]).
:- meta_predicate with_output_to(?, 0), indent_lines(1, ?, ?, ?).

%! with_output_to(+Sink, :Goal)
%  Runs Goal once and gives its output as atom(A), string(S), codes(Cs) or chars(Cs); the lists may be open, as in codes(Cs, Tail).
with_output_to(Sink, Goal) :-
    current_output(Old),
    setup_call_cleanup(( '$open_memory'(Stream), set_output(Stream) ),
                       ( once(Goal), '$memory_text'(Stream, Sink) ),
                       ( close(Stream), set_output(Old) )).

%! name(?Atomic, ?Codes)
%  Like atom_codes/2, but gives a number if the codes spell one.
name(Atomic, Codes) :-
    (   nonvar(Atomic) -> atom_codes(Atomic, Codes)
    ;   atom_codes(Atom, Codes), ( atom_number(Atom, Number) -> Atomic = Number ; Atomic = Atom )
    ).

%! string_code(?Index, +String, ?Code)
%! get_string_code(+Index, +String, -Code)
%  The code at Index, counted from 1. Outside the string the first fails, and the second raises an error.
string_code(Index, String, Code) :-
    (   var(Index) -> string_codes(String, Codes), nth1(Index, Codes, Code)
    ;   Before is Index - 1, sub_string(String, Before, 1, _, Char), string_codes(Char, [Code])
    ).

get_string_code(Index, String, Code) :- string_length(String, Length), must_be(between(1, Length), Index), string_code(Index, String, Code).

%! text_concat(?Front, ?Back, ?Text)
%  Like string_concat/3 if an argument is a string, and else like atom_concat/3.
text_concat(Front, Back, Text) :-
    (   ( string(Front) ; string(Back) ; string(Text) ) -> string_concat(Front, Back, Text) ; atom_concat(Front, Back, Text) ).

%! read_term_from_atom(+Atom, -Term, +Options)
%  Reads a term from text, with the options of read_term/2.
read_term_from_atom(Atom, Term, Options) :-
    atom_string(Atom, String),
    string_concat(String, '\n.', Text),
    setup_call_cleanup(open_string(Text, Stream), read_term(Stream, Term, Options), close(Stream)).

%! normalize_space(+Sink, +Text)
%  Writes Text without outer white space, and with one space for each inner run. Sink is as in format/3.
normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r", " \t\n\r", Words), atomic_list_concat(Words, ' ', Atom), format(Sink, "~w", [Atom]).

%! ttyflush
%  Flushes standard output.
ttyflush :- flush_output(user_output).

%! string_lines(?String, ?Lines)
%! atomic_concat(+Front, +Back, -Atom)
%! sub_atom_icasechk(+Atom, ?Before, +Part)
%! term_string(?Term, ?String, +Options)
%  The lines of a text; joining any two atomic terms; a search that ignores case; term_string/2 with options.
string_lines(String, Lines) :-
    (   var(String) -> with_output_to(string(String), maplist(writeln, Lines))
    ;   split_string(String, "\n", "", Parts), ( append(Front, [""], Parts), Lines = Front -> true ; Lines = Parts )
    ).
atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).
sub_atom_icasechk(Atom, Before, Part) :-
    maplist(atom_string, [Atom, Part], Strings),
    maplist(string_lower, Strings, [Whole, Lower]),
    once(sub_string(Whole, Before, _, _, Lower)).
term_string(Term, String, Options) :-
    (   var(String) -> with_output_to(string(String), write_term(Term, [quoted(true)|Options])) ; read_term_from_atom(String, Term, Options) ).

%! atomics_to_string(+Parts, -String)
%! atomics_to_string(+Parts, +Separator, -String)
%  Like atomic_list_concat/2,3, for a string.
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).
atomics_to_string(Parts, Separator, String) :- atomic_list_concat(Parts, Separator, Atom), atom_string(Atom, String).

%! dedent_lines(+Text, -Dedented, +Options)
%! indent_lines(+Prefix, +Text, -Indented)
%! indent_lines(:Condition, +Prefix, +Text, -Indented)
%  Take away the margin that all lines share; or put Prefix before those that are not blank, or that meet the condition.
dedent_lines(Text, Dedented, _) :-
    split_string(Text, "\n", "", Lines), include(has_text, Lines, Filled),
    (   Filled = [First|_], sub_string(First, 0, Shared, _, _), \+ shares_blank_at(Shared, Filled) -> true ; Shared = 0 ),
    maplist(after_margin(Shared), Lines, Rests), atomics_to_string(Rests, "\n", Dedented).

indent_lines(Prefix, Text, Indented) :- indent_lines(has_text, Prefix, Text, Indented).

indent_lines(Condition, Prefix, Text, Indented) :-
    string_lines(Text, Lines), maplist(prefixed(Condition, Prefix), Lines, New),
    (   sub_string(Text, _, 1, 0, "\n") -> string_lines(Own, New) ; atomics_to_string(New, "\n", Own) ), Indented = Own.

has_text(Line) :- \+ split_string(Line, "", " \t", [""]).
shares_blank_at(Place, Lines) :- member(Blank, [" ", "\t"]), forall(member(Line, Lines), sub_string(Line, Place, 1, _, Blank)).
after_margin(Width, Line, Rest) :- ( has_text(Line) -> sub_string(Line, Width, _, 0, Rest) ; Rest = "" ).
prefixed(Condition, Prefix, Line, New) :- ( call(Condition, Line) -> string_concat(Prefix, Line, New) ; New = Line ).

%! string_bytes(?String, ?Bytes, +Encoding)
%! utf8_codes(?Codes)
%  The bytes of a text in the encoding utf8, and the same as a grammar rule on bytes.
string_bytes(String, Bytes, Encoding) :-
    must_be(oneof([utf8]), Encoding),
    (   var(String) -> must_be(list, Bytes), utf8_codes(Codes, Bytes, []), string_codes(String, Codes)
    ;   string_codes(String, Codes), utf8_codes(Codes, Bytes, [])
    ).

utf8_codes(Codes, S0, S) :- ( Codes = [Code|Rest], utf8_code(Code, S0, S1) -> utf8_codes(Rest, S1, S) ; Codes = [], S = S0 ).

utf8_code(Code, [First|S0], S) :-
    (   var(Code) -> nonvar(First), sequence_form(Count, Mark, Bound), First - Mark < Bound, First >= Mark, !,
        length(Others, Count), append(Others, S, S0), Start is First - Mark, foldl(with_six_bits, Others, Start, Code)
    ;   sequence_form(Count, Mark, Bound), Code >> (6*Count) < Bound, !, First is Mark + Code >> (6*Count),
        findall(Byte, ( between(1, Count, Nth), Byte is 0x80 + (Code >> (6*(Count - Nth))) mod 64 ), Others), append(Others, S, S0)
    ).

% How many bytes follow the first, which bits mark that, and what the first can hold besides.
sequence_form(0, 0x00, 128).
sequence_form(1, 0xc0, 32).
sequence_form(2, 0xe0, 16).
sequence_form(3, 0xf0, 8).

with_six_bits(Byte, Before, After) :- Byte >> 6 =:= 2, After is 64*Before + Byte mod 64.
