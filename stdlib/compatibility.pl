% Names that other and older Prologs have for what vennlog has anyway.
:- module(compatibility, [mode/1, autoload/1, autoload/2, seq//1, seqq//1, (...)//0, format_//2, numlist/2, gen_nat/1,
    bb_put/2, bb_b_put/2, bb_get/2, time_out/3]).
:- meta_predicate autoload(:), autoload(:, +), time_out(0, +, -).

%! mode(+Heads)
%  A declaration of older Prologs, which says nothing that vennlog needs.
mode(_).

%! autoload(:File)
%! autoload(:File, +Imports)
%  The same as use_module/1,2.
autoload(File) :- use_module(File).
autoload(File, Imports) :- use_module(File, Imports).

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
