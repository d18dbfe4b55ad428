:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

%! writef(+Template)
%! writef(+Template, +Arguments)
%! swritef(-String, +Template)
%! swritef(-String, +Template, +Arguments)
%  An older format/2: %w, %d, %p, %q, %s and %n take an argument, %NL, %NR and %NC pad one, and \n and \l end a line.
writef(Template) :- writef(Template, []).
writef(Template, Arguments) :- text_to_string(Template, Text), string_chars(Text, Chars), fill(Chars, Arguments).
swritef(String, Template) :- swritef(String, Template, []).
swritef(String, Template, Arguments) :- with_output_to(string(String), writef(Template, Arguments)).

fill([], _).
fill([C|Cs], Arguments) :-
    (   C == '%', Arguments = [X|Left], placed(Cs, X, Rest) -> fill(Rest, Left)
    ;   C == (\), Cs = [Letter|Rest], memberchk(Letter-Char, [n-'\n', l-'\n', r-'\r', t-'\t', '%'-'%', (\)-(\)]) -> put_char(Char), fill(Rest, Arguments)
    ;   put_char(C), fill(Cs, Arguments)
    ).

placed([Letter|Rest], X, Rest) :- memberchk(Letter-Template, [w-"~w", d-"~w", p-"~p", q-"~q", s-"~s", n-"~c"]), !, format(Template, [X]).
placed(Chars, X, Rest) :-
    append([D|Digits], [Side|Rest], Chars), upcase_atom(Side, Upper), memberchk(Upper-Template, ['L'-"~w~t~*|", 'R'-"~t~w~*|", 'C'-"~t~w~t~*|"]), !,
    atom_chars(Atom, [D|Digits]), atom_number(Atom, Width), format(string(Text), Template, [X, Width]), write(Text).
