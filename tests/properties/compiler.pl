% Random programs, compiled, against an interpreter of their clauses: the same answers and effects, in the same order.

property(compiled_clauses_do_what_interpreted_ones_do, 150, programs_agree).

term(Vars, 0, Term) :- !, ( maybe(0.7) -> random_member(Term, Vars) ; random_member(Term, [a, b, 1, 2, [], 1.5]) ).
term(Vars, Depth, Term) :-
    Below is Depth - 1, term(Vars, Below, A), term(Vars, 0, B), random_member(Term, [A, A, B, B, B, B, f(A), g(A, B), [B|A]]).

goal(Vars, Level, Depth, Goal) :-
    maplist(term(Vars, 1), [A, B, C]), random_member(X, Vars),
    (   Depth > 0, maybe(0.3)
    ->  Below is Depth - 1, maplist(body(Vars, Level, Below), [P, Q, R]),
        random_member(Goal, [(P -> Q ; R), (P -> Q ; R), (P ; Q), \+ P, (P *-> Q ; R), findall(X, (P, Q), _)])
    ;   Level > 0, maybe(0.35) -> Lower is Level - 1, atom_concat(p, Lower, Name), Goal =.. [Name, A, B, C]
    ;   random_member(Goal, [!, !, true, unify_with_occurs_check(A, B), X = a, X = [_|_], X = f(_), X \= a, A \== B, nonvar(X), atomic(A), X is 1 + 1, note(k),
                             arg(_, g(a, b), X), functor(f(a), X, _), freeze(X, note(w)), freeze(X, member(_, [1, 2])), dif(X, b), member(X, [a, 1])])
    ).

body(Vars, Level, Depth, Body) :- goal(Vars, Level, Depth, First), ( maybe(0.5) -> Body = (First, Rest), body(Vars, Level, Depth, Rest) ; Body = First ).

rule(Level, (Head :- Body)) :-
    length(Vars, 5), maplist(term(Vars, 2), [A, B, C]), atom_concat(p, Level, Name), Head =.. [Name, A, B, C], body(Vars, Level, 2, Body).

note(Mark) :- nb_getval(notes, Count-Hash), Next is Count + 1, char_code(Mark, Code), Mixed is (31*Hash + Code) mod 1000003, nb_setval(notes, Next-Mixed).

solve(Goal) :- '$height'(Height), solve(Goal, Height).

solve(!, H) :- !, '$cut'(H).
solve((A, B), H) :- !, solve(A, H), solve(B, H).
solve((If -> Then ; Else), H) :- !, ( solve(If) -> solve(Then, H) ; solve(Else, H) ).
solve((If *-> Then ; Else), H) :- !, ( solve(If) *-> solve(Then, H) ; solve(Else, H) ).
solve((A ; B), H) :- !, ( solve(A, H) ; solve(B, H) ).
solve(\+ Goal, _) :- !, \+ solve(Goal).
solve(findall(X, Goal, List), _) :- !, findall(X, solve(Goal), List).
solve(Goal, _) :- functor(Goal, Name, _), memberchk(Name, [p0, p1, p2]), !, '$height'(H), clause(Goal, Body), solve(Body, H).
solve(Goal, _) :- call(Goal).

outcome(Runner, Goal, Answers-Notes) :-
    nb_setval(notes, 0-0), findall(Copy, ( limit(40, call(Runner, Goal)), copy_term_nat(Goal, Copy) ), Answers), nb_getval(notes, Notes).

programs_agree :-
    findall(Rule, ( between(0, 2, Level), random_between(1, 5, Count), between(1, Count, _), rule(Level, Rule) ), Rules),
    nb_getval(program, File),
    setup_call_cleanup(open(File, write, Out), maplist(portray_clause(Out), Rules), close(Out)), call_cleanup(consult(File), delete_file(File)),
    forall(( between(1, 8, _), length(Vars, 4), maplist(term(Vars, 1), [A, B, C]), random_member(Goal, [p2(A, B, C), p2(_, _, _), p1(A, _, C)]) ),
           ( outcome(call, Goal, Compiled), outcome(solve, Goal, Interpreted), expect(Rules-Goal-Compiled =@= Rules-Goal-Interpreted) )).

:- random_between(1, 1000000000000, N), format(atom(File), '/tmp/vennlog-~d.pl', [N]), nb_setval(program, File).
