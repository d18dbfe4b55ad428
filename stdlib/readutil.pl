:- module(readutil, [read_line_to_string/2, read_line_to_codes/2, read_line_to_codes/3, read_stream_to_codes/2,
    read_stream_to_codes/3, read_file_to_string/3, read_file_to_codes/3, read_file_to_terms/3]).

%! read_line_to_string(+Stream, -String)
%! read_line_to_codes(+Stream, -Codes)
%  The next line without its end; at the end of the stream, end_of_file.
read_line_to_string(Stream, String) :-
    read_string(Stream, "\n", "\r", End, Line), ( End == -1, Line == "" -> String = end_of_file ; String = Line ).

% A program that asks whether the line is -1 means the end too.
read_line_to_codes(Stream, Codes) :-
    read_line_to_string(Stream, Line),
    (   Line \== end_of_file -> string_codes(Line, Read), Codes = Read ; Codes == -1 -> true ; Codes = end_of_file ).

%! read_line_to_codes(+Stream, -Codes, ?Tail)
%  The next line with its end, and then Tail, which is [] after the last line.
read_line_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, "\n", "", End, Line), string_codes(Line, Read),
    (   End == -1 -> Codes = Read, Tail = [] ; append(Read, [End|Tail], Codes) ).

%! read_stream_to_codes(+Stream, -Codes)
%! read_stream_to_codes(+Stream, -Codes, ?Tail)
%  All that is left of a stream.
read_stream_to_codes(Stream, Codes) :- read_string(Stream, _, Text), string_codes(Text, Read), Codes = Read.
read_stream_to_codes(Stream, Codes, Tail) :- read_stream_to_codes(Stream, Read), append(Read, Tail, Codes).

%! read_file_to_string(+File, -String, +Options)
%! read_file_to_codes(+File, -Codes, +Options)
%! read_file_to_terms(+File, -Terms, +Options)
%  A whole file. Options: type(binary), encoding(octet), and for the lists tail(Tail). The encoding is found as for programs.
read_file_to_string(File, String, Options) :- reading(File, Options, Stream, read_string(Stream, _, String)).
read_file_to_codes(File, Codes, Options) :- option(tail(Tail), Options, []), reading(File, Options, Stream, read_stream_to_codes(Stream, Codes, Tail)).
read_file_to_terms(File, Terms, Options) :- option(tail(Tail), Options, []), reading(File, Options, Stream, terms(Stream, Read, Tail)), Terms = Read.

reading(File, Options, Stream, Goal) :-
    must_be(list, Options), include(is_for_opening, Options, Own), setup_call_cleanup(open(File, read, Stream, Own), Goal, close(Stream)).

is_for_opening(Option) :- member(Kind, [type(_), encoding(octet), encoding(iso_latin_1)]), subsumes_term(Kind, Option).

terms(Stream, Terms, Tail) :- read(Stream, Term), ( Term == end_of_file -> Terms = Tail ; Terms = [Term|Rest], terms(Stream, Rest, Tail) ).
