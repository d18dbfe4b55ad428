% A rota.
%
% Ann, Bob and Cy keep a shop open for a week, two of them each day. Nobody works four days in a row. Ann is away
% on day 3, and days 6 and 7 count double. How small can the heaviest share be?

rota([Ann, Bob, Cy], Heaviest) :-
    Staff = [Ann, Bob, Cy],
    set([all(Days in Staff, [Days subset {1..7}, card(Days) + card(Days /\ {6,7}) =< Share,
                             all(First in {1..4}, \+ {First..(First+3)} subset Days)]),
         all(Day in {1..7}, count(Days in Staff, Day in Days) = 2),
         3 notin Ann]),
    minimize(Share, Heaviest).

?- rota(_Staff, Heaviest), set_count(_Staff, Rotas), once(set_labeling(_Staff)), _Staff = [Ann, Bob, Cy].
