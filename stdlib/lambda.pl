:- module(lambda, [(\)/1, (\)/2, (\)/3, (\)/4, (\)/5, (\)/6, (\)/7, (+\)/2, (+\)/3, (+\)/4, (+\)/5, (+\)/6, (+\)/7,
    (+\)/8, (^)/3, (^)/4, (^)/5, (^)/6, (^)/7, (^)/8]).
:- meta_predicate
    \(:), +\(?, :),
    \(:, ?), +\(?, :, ?), ^(?, :, ?),
    \(:, ?, ?), +\(?, :, ?, ?), ^(?, :, ?, ?),
    \(:, ?, ?, ?), +\(?, :, ?, ?, ?), ^(?, :, ?, ?, ?),
    \(:, ?, ?, ?, ?), +\(?, :, ?, ?, ?, ?), ^(?, :, ?, ?, ?, ?),
    \(:, ?, ?, ?, ?, ?), +\(?, :, ?, ?, ?, ?, ?), ^(?, :, ?, ?, ?, ?, ?),
    \(:, ?, ?, ?, ?, ?, ?), +\(?, :, ?, ?, ?, ?, ?, ?), ^(?, :, ?, ?, ?, ?, ?, ?).

%! \ :Lambda
%! ?Free +\ :Lambda
%! ?Parameter ^ :Body
%  Lambdas as \X^Y^Goal. Each call works on a copy, which shares the variables of Free. Importing the library makes +\
%  an operator.
\(L) :- copy_term_nat(L, Copy), call(Copy).
\(L, A) :- copy_term_nat(L, Copy), call(Copy, A).
\(L, A, B) :- copy_term_nat(L, Copy), call(Copy, A, B).
\(L, A, B, C) :- copy_term_nat(L, Copy), call(Copy, A, B, C).
\(L, A, B, C, D) :- copy_term_nat(L, Copy), call(Copy, A, B, C, D).
\(L, A, B, C, D, E) :- copy_term_nat(L, Copy), call(Copy, A, B, C, D, E).
\(L, A, B, C, D, E, F) :- copy_term_nat(L, Copy), call(Copy, A, B, C, D, E, F).

+\(Free, L) :- copy_term_nat(Free-L, Free-Copy), call(Copy).
+\(Free, L, A) :- copy_term_nat(Free-L, Free-Copy), call(Copy, A).
+\(Free, L, A, B) :- copy_term_nat(Free-L, Free-Copy), call(Copy, A, B).
+\(Free, L, A, B, C) :- copy_term_nat(Free-L, Free-Copy), call(Copy, A, B, C).
+\(Free, L, A, B, C, D) :- copy_term_nat(Free-L, Free-Copy), call(Copy, A, B, C, D).
+\(Free, L, A, B, C, D, E) :- copy_term_nat(Free-L, Free-Copy), call(Copy, A, B, C, D, E).
+\(Free, L, A, B, C, D, E, F) :- copy_term_nat(Free-L, Free-Copy), call(Copy, A, B, C, D, E, F).

^(A, Body, A) :- call(Body).
^(A, Body, A, B) :- call(Body, B).
^(A, Body, A, B, C) :- call(Body, B, C).
^(A, Body, A, B, C, D) :- call(Body, B, C, D).
^(A, Body, A, B, C, D, E) :- call(Body, B, C, D, E).
^(A, Body, A, B, C, D, E, F) :- call(Body, B, C, D, E, F).
