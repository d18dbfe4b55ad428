:- module(high_order, [sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3]).
:- meta_predicate sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?), optional(//, //, ?, ?),
    foreach(0, //, ?, ?), foreach(0, //, //, ?, ?).

%! sequence(:Element, ?List)
%! sequence(:Element, :Separator, ?List)
%! sequence(:Start, :Element, :Separator, :End, ?List)
%  Grammar rules for a list of elements, the longest first. After a separator an element must follow.
sequence(Element, [X|Xs], S0, S) :- call(Element, X, S0, S1), sequence(Element, Xs, S1, S).
sequence(_, [], S, S).

sequence(Element, Separator, List, S0, S) :-
    (   List = [X|Xs], call(Element, X, S0, S1) *-> after_element(Element, Separator, Xs, S1, S)
    ;   List = [], S = S0
    ).

sequence(Start, Element, Separator, End, List, S0, S) :-
    phrase(Start, S0, S1), sequence(Element, Separator, List, S1, S2), phrase(End, S2, S), !.

after_element(Element, Separator, List, S0, S) :-
    (   List = [X|Xs], phrase(Separator, S0, S1) -> call(Element, X, S1, S2), after_element(Element, Separator, Xs, S2, S)
    ;   List = [], S = S0
    ).

%! optional(:Match, :Default)
%  A grammar rule: Match if it can, and else Default.
optional(Match, Default, S0, S) :- ( phrase(Match, S0, S1) -> S = S1 ; phrase(Default, S0, S) ).

%! foreach(:Generator, :Element)
%! foreach(:Generator, :Element, :Separator)
%  Grammar rules: Element for each solution of Generator.
foreach(Generator, Element, S0, S) :- foreach(Generator, Element, [], S0, S).

foreach(Generator, Element, Separator, S0, S) :-
    term_variables(Generator, Own), term_variables(Own-Element, All), append(Own, Shared, All),
    findall(Shared-Element, Generator, Instances), pairs_keys_values(Instances, Copies, Elements), maplist(=(Shared), Copies),
    (   Elements = [First|Rest] -> phrase(First, S0, S1), foldl(separated(Separator), Rest, S1, S) ; S = S0 ).

separated(Separator, Element, S0, S) :- phrase(Separator, S0, S1), phrase(Element, S1, S).
