% Names that other and older Prologs have for what vennlog has anyway.
:- module(compatibility, [mode/1, autoload/1, autoload/2, concurrent_maplist/2, concurrent_maplist/3,
    concurrent_maplist/4, writef/1, writef/2, swritef/2, swritef/3, concat_atom/2, concat_atom/3, concat/3,
    string_to_list/2, checklist/2, with_output_to_chars/2, format_to_chars/3, atom_to_chars/2, number_to_chars/2,
    write_to_chars/2, read_from_chars/2, read_term_from_chars/3, open_chars_stream/2, seq//1, seqq//1, (...)//0,
    format_//2, numlist/2, gen_nat/1, bb_put/2, bb_b_put/2, bb_get/2, time_out/3]).
:- meta_predicate autoload(:), autoload(:, +), concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?), concurrent_maplist(3, ?, ?, ?),
    checklist(1, ?), with_output_to_chars(0, ?), time_out(0, +, -).

%! mode(+Heads)
%  A declaration of older Prologs, which says nothing that vennlog needs.
mode(_).

%! autoload(:File)
%! autoload(:File, +Imports)
%  The same as use_module/1,2.
autoload(File) :- use_module(File).
autoload(File, Imports) :- use_module(File, Imports).

%! concurrent_maplist(:Goal, ?List)
%! concurrent_maplist(:Goal, ?List1, ?List2)
%! concurrent_maplist(:Goal, ?List1, ?List2, ?List3)
%  Like maplist/2,3,4, with one solution of each call. The calls run in turn.
concurrent_maplist(Goal, As) :- maplist(first(Goal), As).
concurrent_maplist(Goal, As, Bs) :- maplist(first(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- maplist(first(Goal), As, Bs, Cs).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.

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

%! concat_atom(?Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%! concat(?Front, ?Back, ?Atom)
%! string_to_list(?String, ?Codes)
%! checklist(:Goal, ?List)
%  Older names of atomic_list_concat/2,3, atom_concat/3, string_codes/2 and maplist/2.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
concat(Front, Back, Atom) :- atom_concat(Front, Back, Atom).
string_to_list(String, Codes) :- string_codes(String, Codes).
checklist(Goal, List) :- maplist(Goal, List).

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

%! seq(?List)
%! seqq(?Lists)
%! ...
%! format_(+Template, +Arguments)
%  Grammar rules of Scryer Prolog: these elements, those of these lists, any elements, and the characters of format/2.
seq(List, S0, S) :- append(List, S, S0).
seqq(Lists, S0, S) :- foldl(seq, Lists, S0, S).
'...'(S0, S) :- append(_, S, S0).
format_(Template, Arguments, S0, S) :- format(chars(Chars), Template, Arguments), append(Chars, S, S0).

%! numlist(+High, -List)
%! gen_nat(?Natural)
%! bb_put(+Key, +Value)
%! bb_b_put(+Key, +Value)
%! bb_get(+Key, -Value)
%! time_out(:Goal, +Milliseconds, -Result)
%  As Scryer and SICStus Prolog have them: the numbers from 1 and from 0, global variables, and a time limit whose
%  result is success or time_out.
numlist(High, List) :- numlist(1, High, List).
gen_nat(Natural) :- between(0, inf, Natural).
bb_put(Key, Value) :- nb_setval(Key, Value).
bb_b_put(Key, Value) :- b_setval(Key, Value).
bb_get(Key, Value) :- nb_current(Key, Value).

time_out(Goal, Milliseconds, Result) :-
    Seconds is Milliseconds / 1000, catch(( call_with_time_limit(Seconds, Goal), Result = success ), time_limit_exceeded, Result = time_out).
