:- module(pure_input, [phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2, stream_to_lazy_list/2,
    lazy_list_character_count//1, lazy_list_location//1, syntax_error//1]).
:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%! phrase_from_file(:Body, +File)
%! phrase_from_file(:Body, +File, +Options)
%! phrase_from_stream(:Body, +Stream)
%  The grammar body describes all codes of the file or stream, which is read whole.
phrase_from_file(Body, File) :- phrase_from_file(Body, File, []).
phrase_from_file(Body, File, Options) :- read_file_to_codes(File, Codes, Options), parse(Body, File, Codes).
phrase_from_stream(Body, Stream) :- read_stream_to_codes(Stream, Codes), parse(Body, Stream, Codes).

parse(Body, Source, Codes) :- b_setval('$parsed', Source-Codes), phrase(Body, Codes).

%! stream_to_lazy_list(+Stream, -Codes)
%  All codes of the stream, which is read whole.
stream_to_lazy_list(Stream, Codes) :- read_stream_to_codes(Stream, Codes), b_setval('$parsed', Stream-Codes).

%! lazy_list_character_count(-Count)
%! lazy_list_location(-Place)
%! syntax_error(+Problem)
%  Grammar rules inside these: how many codes are read; that place as file(Name, Line, Column, Count); and an error there.
lazy_list_character_count(Count, Rest, Rest) :-
    length(Rest, Left), ( nb_current('$parsed', _-Codes) -> length(Codes, All), Count is All - Left ; Count = end_of_file-Left ).

lazy_list_location(Place, Rest, Rest) :-
    lazy_list_character_count(Count, Rest, _),
    (   integer(Count)
    ->  b_getval('$parsed', Source-Codes), length(Read, Count), prefix(Read, Codes), foldl(advanced, Read, 1-0, Line-Column),
        ( is_stream(Source) -> Kind = stream ; Kind = file ), Place =.. [Kind, Source, Line, Column, Count]
    ;   Place = Count
    ).

advanced(Code, Line0-Column0, Line-Column) :-
    (   Code == 0'\n -> Line is Line0 + 1, Column = 0 ; Line = Line0, Column is Column0 + 1 ).

syntax_error(Problem, Rest, Rest) :- lazy_list_location(Place, Rest, _), throw(error(syntax_error(Problem), Place)).
