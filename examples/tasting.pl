% A block design.
%
% Ten judges taste six wines, three each. Every two wines are to be compared by exactly two judges.

panels(Panels) :-
    length(Panels, 10), numlist(1, 6, Wines),
    set([all(Panel in Panels, [Panel subset {1..6}, card(Panel) = 3]),
         all(A-B in pairs(Wines), count(Panel in Panels, {A,B} subset Panel) = 2)]).

% How often is the first wine tasted? The design leaves no choice.
?- panels(_Panels), once(set_labeling(_Panels)), set(count(_P in _Panels, 1 in _P) = Times), msort(_Panels, Plan).
