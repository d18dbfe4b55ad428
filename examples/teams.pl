% Teams with wishes, from a table to a table.
%
% The players of players.csv form two teams of three. Each team needs a keeper and a driver. The players have named
% the friends that they would like to play with. Meet as many wishes as can be, say which had to go, and write teams.csv.

:- prolog_load_context(directory, Folder), directory_file_path(Folder, 'players.csv', File), assertz(players(File)).

teams(Red, Blue, Unmet) :-
    players(File),
    csv_columns(File, [name], Rows),
    csv_sets(File, name, ['Keeper' = Keepers, 'Driver' = Drivers]),
    csv_sets(File, name, friends, WantedBy),
    set([ partition([Red, Blue], {Name | member([Name], Rows)}),
          all(Team in [Red, Blue], [card(Team) = 3, Team /\ Keepers \= {}, Team /\ Drivers \= {}]),
          'Ann' in Red ]),
    findall(Player-Friend, ( member(Friend = Players, WantedBy), set_list(Players, List), member(Player, List) ), Pairs),
    maplist(together(Red), Pairs, Wishes),
    set_wishes(Wishes, Dropped),
    findall(Pair, member(clue(Pair, _), Dropped), Unmet),
    set_labeling([Red, Blue]).

together(Red, Player-Friend, clue(Player-Friend, iff(Player in Red, Friend in Red))).

save :-
    once(teams(Red, Blue, _)),
    csv_write_sets('teams.csv', 'Name', ['Red' = Red, 'Blue' = Blue]).

?- teams(Red, Blue, Unmet).
?- save, csv_sets('teams.csv', name, Teams).
