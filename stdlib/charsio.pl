:- module(charsio, [with_output_to_chars/2, format_to_chars/3, atom_to_chars/2, number_to_chars/2, write_to_chars/2,
    read_from_chars/2, read_term_from_chars/3, open_chars_stream/2, with_output_to_chars/3, with_output_to_chars/4,
    format_to_chars/4, atom_to_chars/3, number_to_chars/3, write_to_chars/3]).
:- meta_predicate with_output_to_chars(0, ?), with_output_to_chars(0, ?, ?), with_output_to_chars(0, ?, ?, ?).

%! with_output_to_chars(:Goal, -Codes)
%! format_to_chars(+Template, +Arguments, -Codes)
%! atom_to_chars(+Atom, -Codes)
%! number_to_chars(+Number, -Codes)
%! write_to_chars(+Term, -Codes)
%! read_from_chars(+Codes, -Term)
%! read_term_from_chars(+Codes, -Term, +Options)
%! open_chars_stream(+Codes, -Stream)
%  Output to codes and input from them, as library(charsio) names it.
with_output_to_chars(Goal, Codes) :- with_output_to(codes(Codes), Goal).
format_to_chars(Template, Arguments, Codes) :- format(codes(Codes), Template, Arguments).
atom_to_chars(Atom, Codes) :- write_to_chars(Atom, Codes).
number_to_chars(Number, Codes) :- write_to_chars(Number, Codes).
write_to_chars(Term, Codes) :- format(codes(Codes), "~w", [Term]).
read_from_chars(Codes, Term) :- term_string(Term, Codes).
read_term_from_chars(Codes, Term, Options) :- text_to_string(Codes, Text), read_term_from_atom(Text, Term, Options).
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

% The same, with a list that ends in Tail.
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_chars(Goal, Own), append(Own, Tail, Codes).
with_output_to_chars(Goal, Stream, Codes, Tail) :- with_output_to_chars(( current_output(Stream), Goal ), Codes, Tail).
format_to_chars(Template, Arguments, Codes, Tail) :- format_to_chars(Template, Arguments, Own), append(Own, Tail, Codes).
atom_to_chars(Atom, Codes, Tail) :- write_to_chars(Atom, Codes, Tail).
number_to_chars(Number, Codes, Tail) :- write_to_chars(Number, Codes, Tail).
write_to_chars(Term, Codes, Tail) :- format_to_chars("~w", [Term], Codes, Tail).
