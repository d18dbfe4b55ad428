% Conditions that give their truth as an argument.
:- module(reif, [if_/3, cond_t/3, (=)/3, dif/3, (',')/3, (;)/3, tfilter/3, tpartition/4, memberd_t/3, tmember/2,
    tmember_t/3]).
:- meta_predicate if_(1, 0, 0), cond_t(1, 0, ?), ','(1, 1, ?), ';'(1, 1, ?), tfilter(2, ?, ?), tpartition(2, ?, ?, ?), tmember(2, ?), tmember_t(2, ?, ?).

%! if_(:Condition, :Then, :Else)
%! cond_t(:Condition, :Then, ?Truth)
%  call(Condition, Truth) gives true or false, or each in turn, and Then or Else runs. No solution is lost.
if_(Condition, Then, Else) :- call(Condition, Truth), ( Truth == true -> Then ; Truth == false -> Else ; must_be(boolean, Truth) ).
cond_t(Condition, Then, Truth) :- if_(Condition, ( Then, Truth = true ), Truth = false).

%! =(?X, ?Y, ?Truth)
%! dif(?X, ?Y, ?Truth)
%! ,(:First, :Second, ?Truth)
%! ;(:First, :Second, ?Truth)
%  Conditions for if_/3: equality, its opposite, "and" and "or".
=(X, Y, Truth) :- ( X == Y -> Truth = true ; X \= Y -> Truth = false ; Truth = true, X = Y ; Truth = false, dif(X, Y) ).
dif(X, Y, Truth) :- =(X, Y, Same), ( Same == true -> Truth = false ; Truth = true ).
','(First, Second, Truth) :- if_(First, call(Second, Truth), Truth = false).
';'(First, Second, Truth) :- if_(First, Truth = true, call(Second, Truth)).

%! tfilter(:Condition, ?List, ?Included)
%! tpartition(:Condition, ?List, ?Included, ?Excluded)
%! memberd_t(?Element, ?List, ?Truth)
%! tmember(:Condition, ?List)
%! tmember_t(:Condition, ?List, ?Truth)
%  include/3, partition/4 and memberchk/2 for such conditions.
tfilter(Condition, List, Included) :- split(List, Condition, Included, _).
tpartition(Condition, List, Included, Excluded) :- split(List, Condition, Included, Excluded).
memberd_t(X, List, Truth) :- any(List, =(X), Truth).
tmember(Condition, List) :- any(List, Condition, true).
tmember_t(Condition, List, Truth) :- any(List, Condition, Truth).

split([], _, [], []).
split([X|Xs], Condition, Included, Excluded) :-
    if_(call(Condition, X), Included-Excluded = [X|Ins]-Outs, Included-Excluded = Ins-[X|Outs]), split(Xs, Condition, Ins, Outs).

any([], _, false).
any([X|Xs], Condition, Truth) :- if_(call(Condition, X), Truth = true, any(Xs, Condition, Truth)).
