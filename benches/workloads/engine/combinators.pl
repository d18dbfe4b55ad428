% Translates Church numerals to combinators and rewrites them to normal form, N times over. Prints the number.

run(N) :- ( between(2, N, _), value(_), fail ; value(Value), write(Value), nl ).

value(Value) :-
    numeral(2, Two), numeral(3, Three),
    times(Times), plus(Plus),
    translate(ap(ap(Plus, ap(Two, Three)), ap(ap(Times, Three), ap(Three, Two))), Term),
    normal(ap(ap(Term, next), zero), Normal),
    count(Normal, 0, Value).

numeral(N, fn(f, fn(x, Body))) :- applications(N, Body).

applications(0, v(x)) :- !.
applications(N, ap(v(f), Body)) :- M is N - 1, applications(M, Body).

times(fn(m, fn(n, fn(f, ap(v(m), ap(v(n), v(f))))))).

plus(fn(m, fn(n, fn(f, fn(x, ap(ap(v(m), v(f)), ap(ap(v(n), v(f)), v(x)))))))).

translate(v(X), v(X)).
translate(ap(F, A), ap(TF, TA)) :- translate(F, TF), translate(A, TA).
translate(fn(X, Body), Term) :- translate(Body, Inner), abstract(X, Inner, Term).

abstract(X, v(X), i) :- !.
abstract(X, Term, ap(k, Term)) :- \+ free(X, Term), !.
abstract(X, ap(F, v(X)), F) :- \+ free(X, F), !.
abstract(X, ap(F, A), Term) :- abstract(X, F, TF), abstract(X, A, TA), join(TF, TA, Term).

join(ap(k, F), A, ap(ap(b, F), A)) :- !.
join(F, ap(k, A), ap(ap(c, F), A)) :- !.
join(F, A, ap(ap(s, F), A)).

free(X, v(X)).
free(X, ap(F, _)) :- free(X, F).
free(X, ap(_, A)) :- free(X, A).

normal(Term, Normal) :- step(Term, Next), !, normal(Next, Normal).
normal(Term, Term).

step(Term, Next) :- contract(Term, Next).
step(ap(F, A), ap(G, A)) :- step(F, G).
step(ap(F, A), ap(F, B)) :- step(A, B).

contract(ap(i, X), X).
contract(ap(ap(k, X), _), X).
contract(ap(ap(ap(s, F), G), X), ap(ap(F, X), ap(G, X))).
contract(ap(ap(ap(b, F), G), X), ap(F, ap(G, X))).
contract(ap(ap(ap(c, F), G), X), ap(ap(F, X), G)).

count(zero, N, N).
count(ap(next, Term), N0, N) :- N1 is N0 + 1, count(Term, N1, N).
