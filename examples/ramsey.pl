% A Ramsey number.
%
% Any two guests at a party are friends or strangers. How many guests make it certain that three are all friends
% or all strangers?

all_friends(Group, Friends) := all(Two in subsets(Group, 2), Two in Friends).
all_strangers(Group, Friends) := all(Two in subsets(Group, 2), Two notin Friends).

mixed_party(Size, Friends) :-
    Guests = {1..Size},
    set([ Friends subset subsets(Guests, 2),
          all(Three in subsets(Guests, 3), \+ (all_strangers(Three, Friends) ; all_friends(Three, Friends))) ]).

?- once(( between(3, inf, Size), \+ mixed_party(Size, _) )).
?- mixed_party(5, Friends), once(set_labeling([Friends])).
