:- module(yall, [(>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (/)/2, (/)/3, (/)/4, (/)/5, (/)/6]).
:- meta_predicate
    '>>'(?, 0), '>>'(?, :, ?), '>>'(?, :, ?, ?), '>>'(?, :, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?).

%! ?Parameters >> :Goal
%  A lambda: [X,Y]>>Goal, or Free/[X,Y]>>Goal. Each call works on a copy that shares only the variables
%  of Free, and arguments beyond the parameters are added to Goal.
'>>'(P, G) :- lambda(P, G, []).
'>>'(P, G, A) :- lambda(P, G, [A]).
'>>'(P, G, A, B) :- lambda(P, G, [A, B]).
'>>'(P, G, A, B, C) :- lambda(P, G, [A, B, C]).
'>>'(P, G, A, B, C, D) :- lambda(P, G, [A, B, C, D]).
'>>'(P, G, A, B, C, D, E) :- lambda(P, G, [A, B, C, D, E]).
'>>'(P, G, A, B, C, D, E, F) :- lambda(P, G, [A, B, C, D, E, F]).

lambda(Head, Body, Arguments) :-
    is_list(Head), copy_term_nat(Head-Body, Parameters-Goal), Parameters = Arguments, !, Goal.
lambda(Head, Body, Arguments) :-
    must_be(nonvar, Head),
    (   Head = Free/Formal -> true ; Formal = Head ),
    must_be(list, Formal),
    copy_term_nat(Free-Formal-Body, Free-Parameters-Goal),
    (   append(Parameters, Extra, Arguments) -> true
    ;   same_length(Parameters, Taken), \+ append(Taken, _, Arguments), domain_error(lambda_parameters, Head>>Body)
    ),
    (   Extra == [] -> Goal ; apply(Goal, Extra) ).

:- meta_predicate /(?, 0), /(?, 1, ?), /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?).

%! ?Free / :Goal
%  A lambda without parameters.
/(Free, G) :- lambda(Free/[], G, []).
/(Free, G, A) :- lambda(Free/[], G, [A]).
/(Free, G, A, B) :- lambda(Free/[], G, [A, B]).
/(Free, G, A, B, C) :- lambda(Free/[], G, [A, B, C]).
/(Free, G, A, B, C, D) :- lambda(Free/[], G, [A, B, C, D]).
