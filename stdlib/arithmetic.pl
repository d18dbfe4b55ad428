:- module(arithmetic, [plus/3, divmod/4, nth_integer_root_and_remainder/4, rational/1, rational/3, flag/3, get_flag/2,
    set_flag/2, pow/3]).

%! plus(?X, ?Y, ?Sum)
%  X + Y = Sum, where at least two are known.
plus(X, Y, Sum) :- ( var(X) -> X is Sum - Y ; var(Y) -> Y is Sum - X ; Sum is X + Y ).

%! divmod(+X, +Y, -Quotient, -Remainder)
%  X div Y and X mod Y.
divmod(X, Y, Quotient, Remainder) :- Quotient is X div Y, Remainder is X mod Y.

%! nth_integer_root_and_remainder(+N, +Integer, -Root, -Remainder)
%  Root**N + Remainder = Integer, with the root rounded towards zero.
nth_integer_root_and_remainder(N, Integer, Root, Remainder) :-
    must_be(positive_integer, N), must_be(integer, Integer),
    (   Integer < 0, N mod 2 =:= 0 -> throw(error(evaluation_error(undefined), _))
    ;   Integer =:= 0 -> Size = 0
    ;   Above is 1 << (msb(abs(Integer)) // N + 1), Radicand is abs(Integer), descended(N, Radicand, Above, Size)
    ),
    Root is sign(Integer)*Size, Remainder is Integer - Root^N.

% Newton's method, from above.
descended(N, Radicand, Guess, Root) :-
    Next is ((N - 1)*Guess + Radicand // Guess^(N - 1)) // N, ( Next < Guess -> descended(N, Radicand, Next, Root) ; Root = Guess ).

%! rational(@Term)
%! rational(@Term, -Numerator, -Denominator)
%  The only rational numbers here are the integers.
rational(Term) :- integer(Term).
rational(Term, Term, 1) :- integer(Term).

%! flag(+Key, -Old, +New)
%! get_flag(+Key, -Value)
%! set_flag(+Key, +Value)
%  A global counter that starts at 0. flag/3 gives its value, and sets it to the value of New.
flag(Key, Old, New) :-
    ( compound(Key) -> functor(Key, Word, _) ; Word = Key ),
    atom_concat('$flag_', Word, Name), ( nb_current(Name, Value) -> Old = Value ; Old = 0 ),
    ( atom(New) -> Next = New ; Next is New ), nb_setval(Name, Next).

get_flag(Key, Value) :- flag(Key, Own, Own), Value = Own.
set_flag(Key, Value) :- flag(Key, _, Value).

%! pow(+Base, +Exponent, -Power)
%  Power is Base ** Exponent.
pow(Base, Exponent, Power) :- Power is Base ** Exponent.
