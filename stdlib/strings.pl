:- module(strings, [with_output_to/2, char_type/2, code_type/2, name/2, string_code/3, text_concat/3,
                    read_line_to_string/2, read_line_to_codes/2, read_term_from_atom/3, gensym/2, normalize_space/2,
                    ttyflush/0]).
:- meta_predicate with_output_to(?, 0).

%! with_output_to(+Sink, :Goal)
%  Runs Goal once and gives its output as atom(A), string(S), codes(Cs) or chars(Cs).
with_output_to(Sink, Goal) :-
    current_output(Old),
    setup_call_cleanup(( '$open_memory'(Stream), set_output(Stream) ),
                       ( once(Goal), '$memory_text'(Stream, Sink) ),
                       ( close(Stream), set_output(Old) )).

%! char_type(?Char, +Type)
%! code_type(?Code, +Type)
%  Types: alnum, alpha, csym, csymf, digit, space, white, upper, lower, punct, graph, print, cntrl, ascii,
%  newline, end_of_line, digit(Weight), xdigit(Weight), upper(Lower), lower(Upper), to_lower(Lower) and
%  to_upper(Upper). An unbound character ranges over the first 256.
char_type(Char, Type) :- ( var(Char) -> between(0, 255, Code), char_code(Char, Code) ; true ), '$char_type'(Char, Type).

code_type(Code, Type) :- ( var(Code) -> between(0, 255, Code) ; true ), '$code_type'(Code, Type).

%! name(?Atomic, ?Codes)
%  Like atom_codes/2, but gives a number if the codes spell one.
name(Atomic, Codes) :-
    (   nonvar(Atomic) -> atom_codes(Atomic, Codes)
    ;   atom_codes(Atom, Codes), ( atom_number(Atom, Number) -> Atomic = Number ; Atomic = Atom )
    ).

%! string_code(+Index, +String, -Code)
%  The code at Index, counted from 1.
string_code(Index, String, Code) :- Before is Index - 1, sub_string(String, Before, 1, _, Char), string_codes(Char, [Code]).

%! text_concat(?Front, ?Back, ?Text)
%  Like string_concat/3 if an argument is a string, and else like atom_concat/3.
text_concat(Front, Back, Text) :-
    (   ( string(Front) ; string(Back) ; string(Text) ) -> string_concat(Front, Back, Text) ; atom_concat(Front, Back, Text) ).

%! read_line_to_string(+Stream, -String)
%! read_line_to_codes(+Stream, -Codes)
%  The next line without its end; at the end of the stream, end_of_file or -1.
read_line_to_string(Stream, String) :-
    read_line_to_codes(Stream, Codes), ( Codes == -1 -> String = end_of_file ; string_codes(String, Codes) ).

read_line_to_codes(Stream, Codes) :- get_code(Stream, Code), ( Code == -1 -> Codes = -1 ; line_from(Code, Stream, Line), Codes = Line ).

line_from(Code, Stream, Line) :-
    (   ( Code == -1 ; Code == 0'\n ) -> Line = [] ; Line = [Code|Rest], get_code(Stream, Next), line_from(Next, Stream, Rest) ).

%! read_term_from_atom(+Atom, -Term, +Options)
%  Reads a term from text, with the options of read_term/2.
read_term_from_atom(Atom, Term, Options) :-
    atom_concat(Atom, '\n.', Text), setup_call_cleanup(open_string(Text, Stream), read_term(Stream, Term, Options), close(Stream)).

%! gensym(+Base, -Atom)
%  Base followed by 1, 2, 3 and so on.
gensym(Base, Atom) :- atom_concat('$gensym_', Base, Key), flag(Key, Last, Last + 1), Next is Last + 1, atom_concat(Base, Next, Atom).

%! normalize_space(+Sink, +Text)
%  Writes Text without outer white space, and with one space for each inner run. Sink is as in format/3.
normalize_space(Sink, Text) :-
    split_string(Text, " \t\n\r", " \t\n\r", Words), atomic_list_concat(Words, ' ', Atom), format(Sink, "~w", [Atom]).

%! ttyflush
%  Flushes standard output.
ttyflush :- flush_output(user_output).
