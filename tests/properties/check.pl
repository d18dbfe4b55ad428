% Runs every property(Name, Rounds, Goal) that was loaded beside it, each round with its own seed.
%   vennlog check.pl booleans.pl -g main          VENNLOG_ROUNDS=50 runs fifty times as many rounds.

main :-
    (   getenv('VENNLOG_ROUNDS', Text) -> atom_number(Text, Factor) ; Factor = 1 ),
    findall(Name, ( property(Name, Rounds, Goal), Last is Rounds*Factor, \+ holds(Name, Last, Goal) ), Failed),
    aggregate_all(count, property(_, _, _), Total),
    length(Failed, Bad), Good is Total - Bad,
    format("~d passed, ~d failed~n", [Good, Bad]),
    Failed == [].

holds(Name, Last, Goal) :-
    forall(between(1, Last, Seed),
           (   set_random(seed(Seed)), catch(Goal, Error, ( print(Error), nl, fail )) -> true
           ;   format("FAILED ~w with seed ~d~n", [Name, Seed]), fail
           )).

expect(Goal) :- ( Goal -> true ; throw(unexpected(Goal)) ).

% Both goals succeed, or both fail. The bindings of the first stay.
agree(Goal, Oracle) :- ( Oracle -> expect(Goal) ; expect(\+ Goal) ).

several(Low, High, Generator, Items) :- random_between(Low, High, Count), length(Items, Count), maplist(Generator, Items).

% The answer for Variables as text, read back and posted on new variables.
pasted(Variables, Copies) :-
    copy_term(Variables, Plain, Goals), term_to_atom(Plain-Goals, Text), term_to_atom(Copies-Read, Text),
    expect(maplist(call, Read)).
