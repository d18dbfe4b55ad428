% Choosing a committee.
%
% The garden society needs a committee from its six members. Ann serves only with Bob, and Bob refuses to
% sit with Cy. Dee and Eve come as a pair or not at all. At least one of the two treasurers, Cy and Fay,
% must be on it, and Fay will not work with Dee. The chair is a treasurer on the committee.

committee(Members, Chair) :-
    set([ Members subset {ann, bob, cy, dee, eve, fay},
          implies(ann in Members, bob in Members),
          \+ {bob, cy} subset Members,
          iff(dee in Members, eve in Members),
          \+ {dee, fay} subset Members,
          Chair in Members /\ {cy, fay} ]).

?- committee(_Members, _), set_count([_Members], Committees).

% The largest ones.
?- committee(Members, Chair), set_maximum(Members, Size), set_labeling([Members, Chair]).

% If Ann serves, who is sure to, and who might?
?- committee(_Members, Chair), set(ann in _Members), set_bounds(_Members, Sure, Possible).
