% Makes N sentences as atoms, splits them, stems their words and counts those. Prints the commonest stem.

run(N) :-
    findall(Stem, ( between(1, N, I), sentence(I, Text), words(Text, Words), member(Word, Words), stem(Word, Stem) ), Stems),
    msort(Stems, Sorted),
    runs(Sorted, Runs),
    keysort(Runs, Ranked),
    last(Ranked, Best),
    write(Best), nl.

sentence(I, Text) :-
    pick(I, 3, ['The', 'Some', 'Those', 'Many'], A),
    pick(I, 5, [walkers, ponies, singers, foxes, classes, dogs, birds], B),
    pick(I, 7, [jumped, running, hoped, sings, flies], C),
    pick(I, 11, [quickly, slowly, happily], D),
    joined([A, B, C, D], Body),
    atom_concat(Body, '.', Text).

pick(I, Step, Choices, Choice) :- length(Choices, N), K is (I*Step + I // 13) mod N, nth0(K, Choices, Choice).

joined([Word], Word) :- !.
joined([Word|Words], Text) :- joined(Words, Rest), atom_concat(Word, ' ', Front), atom_concat(Front, Rest, Text).

words(Text, Words) :- atom_codes(Text, Codes), split(Codes, Words).

split([], []).
split([C|Cs], [Word|Words]) :- lower(C, L), !, rest(Cs, Ls, Others), atom_codes(Word, [L|Ls]), split(Others, Words).
split([_|Cs], Words) :- split(Cs, Words).

rest([C|Cs], [L|Ls], Others) :- lower(C, L), !, rest(Cs, Ls, Others).
rest(Others, [], Others).

lower(C, C) :- C >= 97, C =< 122, !.
lower(C, L) :- C >= 65, C =< 90, L is C + 32.

stem(Word, Stem) :-
    ending(Old, New),
    sub_atom(Word, Before, _, 0, Old),
    Before > 2, !,
    sub_atom(Word, 0, Before, _, Root),
    atom_concat(Root, New, Stem).
stem(Word, Word).

ending(sses, ss).
ending(ies, y).
ending(ily, y).
ending(ing, '').
ending(ed, '').
ending(ly, '').
ending(s, '').

runs([], []).
runs([X|Xs], [Count-X|Runs]) :- run_of(Xs, X, 1, Count, Rest), runs(Rest, Runs).

run_of([X|Xs], X, N0, N, Rest) :- !, N1 is N0 + 1, run_of(Xs, X, N1, N, Rest).
run_of(Rest, _, N, N, Rest).
