% The steps of a puzzle in words, as a puzzle book gives its hints.
:- module(hints, ['$print_hints'/2]).

'$print_hints'(Steps, Open) :-
    findall(Fact-Number, ( nth1(Number, Steps, step(Found, _, _)), member(Fact, Found) ), Sources),
    list_to_assoc(Sources, FoundIn),
    findall(Fact-cited, ( member(step(_, _, Known), Steps), member(Fact, Known) ), Citations),
    sort(Citations, Distinct),
    list_to_assoc(Distinct, Cited),
    forall(nth1(Number, Steps, Step), print_step(FoundIn, Cited, Number, Step)),
    (   last(Steps, step([false], _, _))
    ->  true
    ;   phrase(ending(Open), Words),
        print_wrapped('', Words)
    ).

ending([]) --> !, ['That settles everything.'].
ending(Open) --> ['The clues say no more. Still open: '], some(subject, Open), ['.'].

print_step(FoundIn, Cited, Number, step(Found, Names, Known)) :-
    worth_telling(Found, Cited, Told),
    phrase(( recalled(Known, FoundIn), concluded(Told, Names, Known) ), Words),
    format(atom(Label), "~t~d.~3| ", [Number]),
    print_wrapped(Label, Words).

% Beside a value that is found, what it rules out is told only if a later step needs it.
worth_telling(Found, Cited, Told) :-
    (   memberchk(_ = _, Found) -> exclude(is_idle(Cited), Found, Told) ; Told = Found ).

is_idle(Cited, Subject \= Value) :- \+ get_assoc(Subject \= Value, Cited, _).

recalled([], _) --> !.
recalled(Known, FoundIn) -->
    { findall(Number, ( member(Fact, Known), get_assoc(Fact, FoundIn, Number) ), All),
      sort(All, Numbers)
    },
    ['We know from '], counted(step, Numbers), [' that '], facts(Known), ['. '].

concluded([false], Names, Known) -->
    !,
    (   { Names == [] }
    ->  ['The rules do not allow that']
    ;   ( { Known == [] } -> ['The rules leave no way to meet '] ; ['That leaves no way to meet '] ),
        counted(clue, Names)
    ),
    [', so there is no solution.'].
concluded(Found, Names, Known) -->
    (   { Known == [] } -> ['By '] ; { Names == [] } -> ['So '] ; ['So by '] ),
    (   { Names \== [] } -> counted(clue, Names), [', '] ; { Known == [] } -> ['the rules alone, '] ; [] ),
    facts(Found),
    ['.'].

counted(Noun, [One]) --> !, [Noun, ' '], value(One).
counted(Noun, Several) --> [Noun, 's '], joined(value, ' and ', Several).

% What holds comes before what does not.
facts(Facts) -->
    { findall(Group, ( member(Relation, [=, in, \=, notin]), group(Relation, Facts, Group) ), Groups) },
    (   { member(Group, Groups), Group \= group(_, [_], [_]), Groups = [_, _|_] }
    ->  separated(claim, '; ', '; and ', Groups)
    ;   separated(claim, ', ', ' and ', Groups)
    ).

% Facts that share their subject are told together, or those that share their value if that is shorter.
group(Relation, Facts, group(Relation, Subjects, Values)) :-
    findall(Subject-Value, ( member(Fact, Facts), fact(Fact, Relation, Subject, Value) ), Pairs),
    grouped(Pairs, BySubject),
    transpose_pairs(BySubject, Turned),
    group_pairs_by_key(Turned, Alike),
    findall([Value]-Own, ( transpose_pairs(Pairs, Each), grouped(Each, All), member(Value-Own, All) ), ByValue),
    length(Alike, Count),
    length(ByValue, Other),
    (   Other < Count -> Chosen = ByValue ; Chosen = Alike ),
    transpose_pairs(Chosen, InOrder),
    member(Subjects-Values, InOrder).

grouped(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

fact(Subject = Value, =, Subject, Value).
fact(Subject \= Value, \=, Subject, Value).
fact(Value in Subject, in, Subject, Value).
fact(Value notin Subject, notin, Subject, Value).

claim(group(=, Subjects, [Value])) --> joined(subject, ' and ', Subjects), verb(Subjects), value(Value).
claim(group(\=, Subjects, Values)) -->
    joined(subject, ' and ', Subjects), [' cannot be '], joined(value, ' or ', Values).
claim(group(in, Sets, Values)) -->
    joined(value, ' and ', Values), verb(Values), ['in '], joined(subject, ' and in ', Sets).
claim(group(notin, Sets, Values)) -->
    joined(value, ' and ', Values), verb(Values), ['not in '], joined(subject, ' or in ', Sets).

verb([_]) --> !, [' is '].
verb(_) --> [' are '].

subject(Name@Argument) --> { atom(Argument) }, !, ['the '], value(Name), [' of '], value(Argument).
subject(Name@Argument) --> !, value(Name), [' '], value(Argument).
subject(Name) --> value(Name).

value(Term) --> { format(atom(Text), "~w", [Term]) }, [Text].

some(Item, Items) -->
    (   { length(First, 6), append(First, Others, Items), length(Others, More), More > 1 }
    ->  separated(Item, ', ', ', ', First), [' and ', More, ' more']
    ;   joined(Item, ' and ', Items)
    ).

joined(Item, Last, Items) --> separated(Item, ', ', Last, Items).

separated(Item, _, _, [Only]) --> !, call(Item, Only).
separated(Item, _, Last, [First, Second]) --> !, call(Item, First), [Last], call(Item, Second).
separated(Item, Between, Last, [First|Others]) -->
    call(Item, First), [Between], separated(Item, Between, Last, Others).

print_wrapped(Label, Parts) :-
    atomic_list_concat(Parts, Text),
    atomic_list_concat([First|Words], ' ', Text),
    atom_length(Label, Indent),
    atom_length(First, Length),
    format("~w~w", [Label, First]),
    Column is Indent + Length,
    foldl(print_word(Indent), Words, Column, _),
    nl.

print_word(Indent, Word, Column, Next) :-
    atom_length(Word, Length),
    (   Column + Length < 100
    ->  format(" ~w", [Word]),
        Next is Column + Length + 1
    ;   format("~n~*c~w", [Indent, 0'\s, Word]),
        Next is Indent + Length
    ).
