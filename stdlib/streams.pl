% The predicates without clauses here are written in Rust.
:- module(streams, [set_stream/2, open_null_stream/1, copy_stream_data/2, copy_stream_data/3, get_single_char/1, prompt/2,
    prompt1/1, ansi_format/3, '$print'/1, '$print'/2, '$format_after'/2]).

%! is_stream(@Term)
%! line_position(+Stream, -Column)
%! peek_string(+Stream, +Length, -String)
%  Term names an open stream; the column of an output; and the next characters of an input, which stay unread.

%! set_stream(+Stream, +Property)
%  alias(Name) names the stream. buffer(_), tty(_), eof_action(eof_code), encoding(utf8) and newline(posix) have no effect.
set_stream(Stream, Property) :-
    must_be(nonvar, Property), once(stream_property(Stream, mode(_))),
    (   Property = alias(Name) -> '$alias_stream'(Stream, Name)
    ;   memberchk(Property, [buffer(_), tty(_), eof_action(eof_code), encoding(utf8), newline(posix)]) -> true
    ;   domain_error(stream_property, Property)
    ).

%! open_null_stream(-Stream)
%! copy_stream_data(+From, +To)
%! copy_stream_data(+From, +To, +Length)
%  An output that keeps nothing; and copying all that is left, or so many characters.
open_null_stream(Stream) :- open('/dev/null', write, Stream).
copy_stream_data(From, To) :- copy_stream_data(From, To, _).

copy_stream_data(From, To, Length) :-
    read_string(From, Length, Text),
    (   stream_property(To, type(binary)) -> string_codes(Text, Bytes), maplist(put_byte(To), Bytes) ; write(To, Text) ).

%! get_single_char(-Code)
%  A key, without waiting for Enter. If the input is no terminal, the first character of its next line that is not blank.
get_single_char(Code) :-
    (   '$ask_key'('', Key) -> char_code(Key, Code)
    ;   read_line_to_string(user_input, Line),
        (   Line == end_of_file -> Code = -1 ; split_string(Line, "", " \t", [Text]), string_code(1, Text, First) -> Code = First ; Code = 0'\n )
    ).

%! prompt(-Old, +New)
%! prompt1(+Text)
%  Reading shows no prompt here: the first only remembers one, and the second writes Text at once.
prompt(Old, New) :- ( nb_current('$prompt', Known) -> Old = Known ; Old = '|: ' ), nb_setval('$prompt', New).
prompt1(Text) :- format(user_output, "~w", [Text]).

%! ansi_format(+Style, +Template, +Arguments)
%  The same as format/2: the text has no colours.
ansi_format(_, Template, Arguments) :- format(Template, Arguments).

% print/1,2 with the program's portray/1: each part that it writes becomes a variable with that text as its name.
'$print'(Term) :- current_output(Stream), '$print'(Stream, Term).

'$print'(Stream, Term) :-
    (   acyclic_term(Term) -> foldsubterms(portrayed, Term, Plain, Names, []) ; Plain = Term, Names = [] ),
    write_term(Stream, Plain, [quoted(true), numbervars(true), variable_names(Names)]).

portrayed(Term, Variable, [Text = Variable|Names], Names) :- findall(Own, with_output_to(atom(Own), user:portray(Term)), [Text]).

% format/1,2,3 asks for the output of some goals, and is then called again.
'$format_after'(Writers, Format) :- maplist(output_of, Writers), Format.

output_of(Goal-Text) :- with_output_to(string(Text), \+ \+ user:Goal).
