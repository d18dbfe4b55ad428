% Factor the product of the two largest primes below 2^N, by running an N by N multiplier backwards.
:- use_module(library(clpb)).
:- use_module(library(lists)).

run(N) :-
    Limit is 1 << N, prime_below(Limit, P), prime_below(P, Q), Product is P*Q,
    length(As, N), length(Bs, N), length(Zeros, N), maplist(=(0), Zeros),
    multiply(Bs, As, Zeros, Bits),
    foldl(fix_bit, Bits, Product, 0),
    append(As, Bs, Vars),
    once(labeling(Vars)),
    value(As, A), value(Bs, B), msort([A, B], Factors),
    write(Factors), nl.

prime_below(Limit, Prime) :-
    between(1, Limit, Gap), Prime is Limit - Gap, Root is truncate(sqrt(Prime)), \+ (between(2, Root, D), Prime mod D =:= 0), !.

multiply([], _, Sum, Sum).
multiply([B|Bs], As, Sum0, [Low|Bits]) :-
    foldl(add_bit(B), As, Sum0, [Low|Sum1], 0, Carry), append(Sum1, [Carry], Sum), multiply(Bs, As, Sum, Bits).

add_bit(B, A, X, Sum, In, Out) :- sat(Sum =:= A*B # X # In), sat(Out =:= card([2,3], [A*B, X, In])).

fix_bit(Bit, Number, Rest) :- Bit is Number /\ 1, Rest is Number >> 1.

value([], 0).
value([Bit|Bits], Value) :- value(Bits, Rest), Value is 2*Rest + Bit.
