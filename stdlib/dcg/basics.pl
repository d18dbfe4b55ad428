% Grammar rules for lists of codes. The two last arguments of each clause are the text and what is left of it.
:- module(basics, [white//0, whites//0, blank//0, blanks//0, nonblank//1, nonblanks//1, blanks_to_nl//0, string//1,
    string_without//2, eol//0, eos//0, remainder//1, digit//1, digits//1, integer//1, float//1, number//1, xdigit//1,
    xdigits//1, xinteger//1, alpha_to_lower//1, prolog_var_name//1, prolog_symbol//1, csym//1, csyms//1, atom//1]).

%! white
%! whites
%! blank
%! blanks
%! blanks_to_nl
%  Grammar rules on codes: one space or tab, or all that follow; the same for any white space; and white space up to
%  the end of the line or of the text.
white([C|S], S) :- is_of(white, C).
whites(S0, S) :- span(white, _, S0, S).
blank([C|S], S) :- is_of(space, C).
blanks(S0, S) :- span(space, _, S0, S).
blanks_to_nl(S0, S) :- ( S0 = [0'\n|S1] -> S = S1 ; blank(S0, S1) -> blanks_to_nl(S1, S) ; eos(S0, S) ).

is_of(Type, C) :- nonvar(C), code_type(C, Type).

span(Type, Codes, S0, S) :-
    (   nonvar(S0), S0 = [C|S1], is_of(Type, C) -> Codes = [C|Rest], span(Type, Rest, S1, S) ; Codes = [], S = S0 ).

%! nonblank(?Code)
%! nonblanks(-Codes)
%! csym(?Code)
%! csyms(-Codes)
%! alpha_to_lower(?Code)
%  Grammar rules: a visible character, or all that follow; the same for letters, digits and "_"; a letter in lower case.
nonblank(C, [C|S], S) :- code_type(C, graph).
nonblanks(Codes, S0, S) :- taken(graph, Codes, S0, S).
csym(C, [C|S], S) :- is_of(csym, C).
csyms(Codes, S0, S) :- taken(csym, Codes, S0, S).
alpha_to_lower(Lower, [C|S], S) :- ( nonvar(C) -> code_type(C, alpha), code_type(C, to_lower(Lower)) ; C = Lower ).

% Reads as many as there are, or writes those that are given.
taken(Type, Codes, S0, S) :-
    (   var(S0), is_list(Codes) -> maplist(is_of(Type), Codes), append(Codes, S, S0) ; span(Type, Codes, S0, S) ).

%! string(-Codes)
%! string_without(+Ends, -Codes)
%! remainder(-Codes)
%! eol
%! eos
%  Grammar rules: as few codes as will do; all codes up to one of Ends; all that is left; the end of a line; the end.
string([], S, S).
string([C|Codes], [C|S0], S) :- string(Codes, S0, S).
string_without(Ends, Codes, S0, S) :- ( string(Ends) -> string_codes(Ends, List) ; List = Ends ), up_to(List, Codes, S0, S).
remainder(Codes, Codes, []).
eol(S0, S) :- ( ( S0 = [0'\n|S1] ; S0 = [0'\r, 0'\n|S1] ) -> S = S1 ; eos(S0, S) ).
eos([], []).

up_to(Ends, Codes, S0, S) :-
    (   S0 = [C|S1], Codes = [C|Rest], \+ memberchk(C, Ends) -> up_to(Ends, Rest, S1, S) ; Codes = [], S = S0 ).

%! digit(?Code)
%! digits(?Codes)
%! integer(?Integer)
%! float(?Float)
%! number(?Number)
%! xdigit(?Weight)
%! xdigits(?Weights)
%! xinteger(?Integer)
%  Grammar rules for decimal and hexadecimal numbers. Given a number and no text, they write it.
digit(C, [C|S], S) :- code_type(C, digit).
digits(Codes, S0, S) :- taken(digit, Codes, S0, S).

integer(N, S0, S) :- ( var(N) -> signed(Codes, [], S0, S), number_codes(N, Codes) ; integer(N), atom(N, S0, S) ).

float(F, S0, S) :- ( var(F) -> number(N, S0, S), float(N), F = N ; float(F), atom(F, S0, S) ).

number(N, S0, S) :- nonvar(N), !, atom(N, S0, S).
number(N, S0, S) :-
    signed(Codes, Fraction, S0, S1),
    (   S1 = [0'.|S2], some_digits(Digits, Exponent, S2, S3) -> Fraction = [0'.|Digits] ; S3 = S1 ),
    (   S3 = [E|S4], memberchk(E, `eE`), signed(Power, [], S4, S5)
    ->  Exponent = [0'e|Power], S = S5, ( var(Fraction) -> Fraction = [0'., 0'0|Exponent] ; true )
    ;   Exponent = [], S = S3, ( var(Fraction) -> Fraction = [] ; true )
    ),
    number_codes(N, Codes).

signed(Codes, Tail, S0, S) :-
    (   S0 = [0'-|S1] -> Codes = [0'-|Digits] ; S0 = [0'+|S1] -> Codes = Digits ; S1 = S0, Codes = Digits ),
    some_digits(Digits, Tail, S1, S).

some_digits([D|Codes], Tail, S0, S) :- span(digit, [D|Digits], S0, S), append(Digits, Tail, Codes).

xdigit(Weight, [C|S], S) :- code_type(C, xdigit(Weight)).
xdigits(Weights, S0, S) :- ( xdigit(W, S0, S1) -> Weights = [W|Rest], xdigits(Rest, S1, S) ; Weights = [], S = S0 ).

xinteger(N, S0, S) :- integer(N), !, format(codes(Codes), "~16r", [N]), append(Codes, S, S0).
xinteger(N, S0, S) :-
    (   S0 = [0'-|S1] -> Sign = -1 ; S0 = [0'+|S1] -> Sign = 1 ; S1 = S0, Sign = 1 ),
    xdigits([W|Weights], S1, S), foldl(shifted, Weights, W, Size), N is Sign*Size.

shifted(Weight, Before, After) :- After is 16*Before + Weight.

%! prolog_var_name(-Name)
%! prolog_symbol(-Symbol)
%! atom(+Atomic)
%  Grammar rules: a variable's name and a run of symbol characters, as atoms; and the text of a given term.
prolog_var_name(Name, S0, S) :- span(csym, [C|Codes], S0, S), ( C == 0'_ -> true ; code_type(C, upper) ), atom_codes(Name, [C|Codes]).

prolog_symbol(Symbol, S0, S) :- symbols([C|Codes], S0, S), atom_codes(Symbol, [C|Codes]).

symbols(Codes, S0, S) :-
    (   S0 = [C|S1], nonvar(C), memberchk(C, `+-*/\\^<>=~:.?@#&$`) -> Codes = [C|Rest], symbols(Rest, S1, S) ; Codes = [], S = S0 ).

atom(Term, S0, S) :- nonvar(Term), format(codes(Codes), "~w", [Term]), append(Codes, S, S0).
