% A spreadsheet says who is in which club. Choose as few delegates as can be, so that each club has two of its
% members among them and Flo, who is away, is not one, and write the result as a table.

:- dynamic members_file/1.
:- prolog_load_context(directory, Folder), atom_concat(Folder, '/members.csv', File), assertz(members_file(File)).

club(Club, Members) :-
    members_file(File), csv_columns(File, [name, Club], Rows),
    findall(Name, member([Name, x], Rows), Names), set_list(Members, Names).

delegates(Names) :-
    maplist(club, [chess, drama, rowing], Clubs),
    set([Chosen subset union(Clubs), all(Club in Clubs, card(Chosen /\ Club) >= 2), 'Flo' notin Chosen]),
    set_minimum(Chosen, _), once(set_labeling([Chosen])), set_list(Chosen, Names).

report(Stream) :-
    delegates(Names), findall(row(Seat, Name), nth1(Seat, Names, Name), Rows),
    csv_write_stream(Stream, [row(seat, delegate)|Rows], []).

?- report(user_output).
