:- module(json, [json_read/2, json_read/3, json_write/2, json_write/3, atom_json_term/3, is_json_term/1,
    is_json_term/2]).

%! json_read(+Stream, -Term)
%! json_read(+Stream, -Term, +Options)
%  Reads one value: an object as json([Name = Value, ...]), an array as a list, a string as an atom, and @(true), @(false)
%  and @(null). Options: string(atom, string or codes), and true(Term), false(Term) and null(Term).
%  With end_of_file(Term), the end of the stream gives that term, so JSON Lines can be read.
json_read(Stream, Term) :- '$json_read'(Stream, Term, []).
json_read(Stream, Term, Options) :- '$json_read'(Stream, Term, Options).

%! json_write(+Stream, +Term)
%! json_write(+Stream, +Term, +Options)
%  Writes such a term. What is longer than the option width(72) is broken into lines, unless that is 0.
json_write(Stream, Term) :- '$json_write'(Stream, Term, []).
json_write(Stream, Term, Options) :- '$json_write'(Stream, Term, Options).

%! atom_json_term(?Text, ?Term, +Options)
%  The same on text. The option as(atom, string or codes) gives its form.
atom_json_term(Text, Term, Options) :-
    (   nonvar(Text) -> setup_call_cleanup(open_string(Text, In), json_read(In, Term, Options), close(In))
    ;   option(as(Form), Options, string), Sink =.. [Form, Text],
        with_output_to(Sink, ( current_output(Out), json_write(Out, Term, Options) ))
    ).

%! is_json_term(@Term)
%! is_json_term(@Term, +Options)
%  json_write/2,3 can write Term.
is_json_term(Term) :- is_json_term(Term, []).
is_json_term(Term, Options) :- catch(atom_json_term(_, Term, Options), error(Error, _), ( Error = resource_error(_) -> throw(error(Error, _)) )).
