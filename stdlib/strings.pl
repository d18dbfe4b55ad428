:- module(strings, [with_output_to/2, name/2, string_code/3, text_concat/3,
    read_term_from_atom/3, gensym/2, normalize_space/2, ttyflush/0, reset_gensym/1, string_lines/2, atomic_concat/3,
    sub_atom_icasechk/3, term_string/3]).
:- meta_predicate with_output_to(?, 0).

%! with_output_to(+Sink, :Goal)
%  Runs Goal once and gives its output as atom(A), string(S), codes(Cs) or chars(Cs).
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

%! string_code(+Index, +String, -Code)
%  The code at Index, counted from 1.
string_code(Index, String, Code) :- Before is Index - 1, sub_string(String, Before, 1, _, Char), string_codes(Char, [Code]).

%! text_concat(?Front, ?Back, ?Text)
%  Like string_concat/3 if an argument is a string, and else like atom_concat/3.
text_concat(Front, Back, Text) :-
    (   ( string(Front) ; string(Back) ; string(Text) ) -> string_concat(Front, Back, Text) ; atom_concat(Front, Back, Text) ).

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

%! reset_gensym(+Base)
%  Lets gensym/2 start again at 1.
reset_gensym(Base) :- atom_concat('$gensym_', Base, Key), flag(Key, _, 0).

%! string_lines(?String, ?Lines)
%! atomic_concat(+Front, +Back, -Atom)
%! sub_atom_icasechk(+Atom, ?Before, +Part)
%! term_string(?Term, ?String, +Options)
%  The lines of a text; joining any two atomic terms; a search that ignores case; term_string/2 with options.
string_lines(String, Lines) :-
    (   var(String) -> with_output_to(string(String), maplist(writeln, Lines))
    ;   split_string(String, "\n", "", Parts), ( append(Front, [""], Parts) -> Lines = Front ; Lines = Parts )
    ).
atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).
sub_atom_icasechk(Atom, Before, Part) :- downcase_atom(Atom, Whole), downcase_atom(Part, Lower), sub_atom(Whole, Before, _, _, Lower), !.
term_string(Term, String, Options) :-
    (   var(String) -> with_output_to(string(String), write_term(Term, [quoted(true)|Options])) ; read_term_from_atom(String, Term, Options) ).
