:- module(characters, [char_type/2, code_type/2]).

%! char_type(?Char, +Type)
%! code_type(?Code, +Type)
%  Types: alnum, alpha, csym, csymf, digit, space, white, upper, lower, punct, graph, print, cntrl, ascii,
%  newline, end_of_line, digit(Weight), xdigit(Weight), upper(Lower), lower(Upper), to_lower(Lower) and
%  to_upper(Upper). An unbound character ranges over the first 256.
char_type(Char, Type) :- ( var(Char) -> between(0, 255, Code), char_code(Char, Code) ; true ), '$char_type'(Char, Type).

code_type(Code, Type) :- ( var(Code) -> between(0, 255, Code) ; true ), '$code_type'(Code, Type).
