:- module(characters, [char_type/2, code_type/2, is_alnum/1, is_alpha/1, is_csym/1, is_csymf/1, is_digit/1, is_digit/3,
    is_lower/1, is_upper/1, is_punct/1, is_space/1, is_white/1, is_ascii/1, is_cntrl/1, is_graph/1, is_print/1,
    is_period/1, is_quote/1, is_newline/1, is_endline/1, is_endfile/1, is_newpage/1, is_paren/2, to_lower/2, to_upper/2,
    upper_lower/2]).

%! char_type(?Char, ?Type)
%! code_type(?Code, ?Type)
%  Types: alnum, alpha, csym, csymf, digit, space, white, upper, lower, punct, graph, print, cntrl, ascii, newline,
%  end_of_line, period, quote, paren, prolog_var_start, prolog_atom_start, prolog_identifier_continue, prolog_symbol,
%  digit(Weight), xdigit(Weight), upper(Lower) and lower(Upper). With to_lower(Other) and to_upper(Other), the one that
%  is unbound is the other in that case. Otherwise an unbound character ranges over the first 256.
char_type(Char, Type) :- ( nonvar(Char), nonvar(Type) -> '$char_type'(Char, Type) ; each('$char_type', Char, Type) ).

code_type(Code, Type) :- ( nonvar(Code), nonvar(Type) -> '$code_type'(Code, Type) ; each('$code_type', Code, Type) ).

each(Test, Character, Type) :-
    (   nonvar(Type), Type =.. [Name, Other], nonvar(Other), converse(Name, Converse)
    ->  Reversed =.. [Converse, Character], call(Test, Other, Reversed)
    ;   ( var(Character) -> between(0, 255, Code), in_form(Test, Code, Character) ; true ),
        ( var(Type) -> type(Type) ; true ),
        call(Test, Character, Type)
    ).

converse(to_lower, to_lower).
converse(to_upper, to_upper).
converse(upper, lower).
converse(lower, upper).

in_form('$char_type', Code, Char) :- char_code(Char, Code).
in_form('$code_type', Code, Code).

type(Type) :-
    member(Type, [alnum, alpha, csym, csymf, prolog_var_start, prolog_atom_start, prolog_identifier_continue, prolog_symbol,
                  ascii, white, cntrl, digit, space, print, graph, lower, upper, punct, end_of_line, newline, period, quote,
                  paren, lower(_), upper(_), to_lower(_), to_upper(_), digit(_), xdigit(_)]).

%! is_alnum(?Code)
%! is_alpha(?Code)
%! is_csym(?Code)
%! is_csymf(?Code)
%! is_digit(?Code)
%! is_lower(?Code)
%! is_upper(?Code)
%! is_punct(?Code)
%! is_space(?Code)
%! is_white(?Code)
%! is_ascii(?Code)
%! is_cntrl(?Code)
%! is_graph(?Code)
%! is_print(?Code)
%! is_period(?Code)
%! is_quote(?Code)
%! is_newline(?Code)
%! is_endline(?Code)
%! is_endfile(?Code)
%! is_newpage(?Code)
%  The types of code_type/2, as library(ctypes) names them.
is_alnum(Code) :- code_type(Code, alnum).
is_alpha(Code) :- code_type(Code, alpha).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_digit(Code) :- code_type(Code, digit).
is_lower(Code) :- code_type(Code, lower).
is_upper(Code) :- code_type(Code, upper).
is_punct(Code) :- code_type(Code, punct).
is_space(Code) :- code_type(Code, space).
is_white(Code) :- code_type(Code, white).
is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_graph(Code) :- code_type(Code, graph).
is_print(Code) :- code_type(Code, print).
is_period(Code) :- code_type(Code, period).
is_quote(Code) :- code_type(Code, quote).
is_newline(Code) :- code_type(Code, newline).
is_endline(Code) :- code_type(Code, end_of_line).
is_endfile(-1).
is_newpage(0'\f).

%! is_digit(?Code, +Base, ?Weight)
%! is_paren(?Open, ?Close)
%! to_lower(+Code, ?Lower)
%! to_upper(+Code, ?Upper)
%! upper_lower(?Upper, ?Lower)
%  A digit of a base, a pair of brackets, and the cases of a letter, all as codes.
is_digit(Code, Base, Weight) :-
    (   var(Code) -> Letter = Code ; to_lower(Code, Letter) ),
    nth0(Weight, `0123456789abcdefghijklmnopqrstuvwxyz`, Letter), Weight < Base.

is_paren(Open, Close) :- member([Open, Close], [`()`, `[]`, `{}`]).
to_lower(Code, Lower) :- code_type(Own, to_lower(Code)), Lower = Own.
to_upper(Code, Upper) :- code_type(Own, to_upper(Code)), Upper = Own.
upper_lower(Upper, Lower) :- code_type(Upper, upper(Lower)).
