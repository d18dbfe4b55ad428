:- module(yall, [(>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (>>)/9,
    (/)/7, (/)/8, (/)/9, is_lambda/1, lambda_calls/2, lambda_calls/3]).
:- meta_predicate '>>'(?, 0), '>>'(?, :, ?), '>>'(?, :, ?, ?), '>>'(?, :, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?), '>>'(?, :, ?, ?, ?, ?, ?, ?, ?), /(?, 0), /(?, 1, ?),
    /(?, 2, ?, ?), /(?, 3, ?, ?, ?), /(?, 4, ?, ?, ?, ?), /(?, 5, ?, ?, ?, ?, ?), /(?, 6, ?, ?, ?, ?, ?, ?),
    /(?, 7, ?, ?, ?, ?, ?, ?, ?).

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
'>>'(P, G, A, B, C, D, E, F, H) :- lambda(P, G, [A, B, C, D, E, F, H]).

lambda(Head, Body, Arguments) :-
    is_list(Head), copy_term_nat(Head-Body, Parameters-Goal), Parameters = Arguments, !, Goal.
lambda(Head, Body, Arguments) :- instance(Head, Body, Arguments, Goal, Extra), ( Extra == [] -> Goal ; apply(Goal, Extra) ).

instance(Head, Body, Arguments, Goal, Extra) :-
    must_be(nonvar, Head),
    (   Head = Free/Formal -> true ; Formal = Head ),
    must_be(list, Formal),
    copy_term_nat(Free-Formal-Body, Free-Parameters-Goal),
    (   append(Parameters, Extra, Arguments) -> true
    ;   same_length(Parameters, Taken), \+ append(Taken, _, Arguments), domain_error(lambda_parameters, Head>>Body)
    ).

%! ?Free / :Goal
%  A lambda without parameters.
/(Free, G) :- lambda(Free/[], G, []).
/(Free, G, A) :- lambda(Free/[], G, [A]).
/(Free, G, A, B) :- lambda(Free/[], G, [A, B]).
/(Free, G, A, B, C) :- lambda(Free/[], G, [A, B, C]).
/(Free, G, A, B, C, D) :- lambda(Free/[], G, [A, B, C, D]).
/(Free, G, A, B, C, D, E) :- lambda(Free/[], G, [A, B, C, D, E]).
/(Free, G, A, B, C, D, E, F) :- lambda(Free/[], G, [A, B, C, D, E, F]).
/(Free, G, A, B, C, D, E, F, H) :- lambda(Free/[], G, [A, B, C, D, E, F, H]).

%! is_lambda(@Term)
%! lambda_calls(+Call, -Goal)
%! lambda_calls(+Lambda, +Arguments, -Goal)
%  The test for a lambda, and the goal that it would call for a list or a number of arguments.
is_lambda(Term) :- subsumes_term(_>>_, Term), Term = Head>>Body, ( subsumes_term(_/_, Head) -> Head = _/Formal ; Formal = Head ), is_list(Formal), callable(Body).

lambda_calls(Call, Goal) :- Call =.. [Name, Head, Body|Arguments], Lambda =.. [Name, Head, Body], lambda_calls(Lambda, Arguments, Goal).

lambda_calls(Lambda, Given, Goal) :-
    (   integer(Given) -> length(Arguments, Given) ; Arguments = Given ),
    (   Lambda = Free/Body -> Head = Free/[] ; Lambda = Head>>Body ),
    instance(Head, Body, Arguments, Own, Extra), Own =.. Parts, append(Parts, Extra, All), Goal =.. All.
