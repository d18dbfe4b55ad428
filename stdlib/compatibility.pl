% Names that other and older Prologs have for what vennlog has anyway.
:- module(compatibility, [mode/1, autoload/1, autoload/2, seq//1, seqq//1, (...)//0, format_//2, numlist/2, gen_nat/1,
    bb_put/2, bb_b_put/2, bb_get/2, time_out/3, (public)/1, det/1, load_files/1, load_files/2, reconsult/1, abolish/2,
    catch_with_backtrace/3, on_exception/3, raise_exception/1, setup_call_catcher_cleanup/4, (dynamic)/2,
    set_prolog_stack/2]).
:- meta_predicate dynamic(:, ?).
:- meta_predicate autoload(:), autoload(:, +), time_out(0, +, -), load_files(:), load_files(:, +), reconsult(:),
    abolish(:, +), catch_with_backtrace(0, ?, 0), on_exception(?, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0).

%! mode(+Heads)
%! public(+Indicators)
%! det(+Indicators)
%  Declarations of other Prologs, which vennlog neither needs nor checks.
mode(_).
public(_).
det(_).

%! autoload(:File)
%! autoload(:File, +Imports)
%  The same as use_module/1,2.
autoload(File) :- use_module(File).
autoload(File, Imports) :- use_module(File, Imports).

%! load_files(:Files)
%! load_files(:Files, +Options)
%! reconsult(:Files)
%  consult/1, or with the option if(not_loaded) ensure_loaded/1.
load_files(Files) :- consult(Files).
load_files(Files, Options) :- ( option(if(not_loaded), Options) -> ensure_loaded(Files) ; consult(Files) ).
reconsult(Files) :- consult(Files).

%! abolish(:Name, +Arity)
%! catch_with_backtrace(:Goal, ?Catcher, :Recovery)
%! on_exception(?Catcher, :Goal, :Recovery)
%! raise_exception(+Ball)
%  Other forms of abolish/1, catch/3 and throw/1.
abolish(Qualified, Arity) :- strip_module(Qualified, Module, Name), abolish(Module:Name/Arity).
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).
raise_exception(Ball) :- throw(Ball).

%! setup_call_catcher_cleanup(:Setup, :Goal, ?Ending, :Cleanup)
%  Like setup_call_cleanup/3, if the way Goal ends unifies with Ending: exit, fail, exception(Ball), or ! for any other.
setup_call_catcher_cleanup(Setup, Goal, Ending, Cleanup) :-
    Note = ending(!), setup_call_cleanup(Setup, noting(Goal, Note), ( arg(1, Note, Ending), Cleanup )).

noting(Goal, Note) :-
    (   '$height'(Before), catch(Goal, Ball, ( nb_setarg(1, Note, exception(Ball)), throw(Ball) )), '$height'(After),
        ( After == Before -> !, nb_setarg(1, Note, exit) ; true )
    ;   nb_setarg(1, Note, fail), fail
    ).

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

%! dynamic(:Predicates, +Options)
%  Like dynamic/1, with options such as incremental(true).
dynamic(Qualified, Options) :-
    must_be(list, Options),
    strip_module(Qualified, Module, Predicates),
    dynamic(Module:(Predicates as Options)).

%! set_prolog_stack(+Stack, +Setting)
%  Has no effect, since all stacks share the one budget of --memory.
set_prolog_stack(Stack, Setting) :-
    must_be(oneof([local, global, trail, argument]), Stack),
    must_be(compound, Setting).
