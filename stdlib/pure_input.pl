:- module(pure_input, [phrase_from_file/2, phrase_from_file/3, phrase_from_stream/2]).
:- meta_predicate phrase_from_file(//, +), phrase_from_file(//, +, +), phrase_from_stream(//, +).

%! phrase_from_file(:Body, +File)
%! phrase_from_file(:Body, +File, +Options)
%! phrase_from_stream(:Body, +Stream)
%  The grammar body describes all codes of the file or stream, which is read whole.
phrase_from_file(Body, File) :- phrase_from_file(Body, File, []).
phrase_from_file(Body, File, Options) :- read_file_to_codes(File, Codes, Options), phrase(Body, Codes).
phrase_from_stream(Body, Stream) :- read_stream_to_codes(Stream, Codes), phrase(Body, Codes).
