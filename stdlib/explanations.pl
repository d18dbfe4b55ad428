% Clues and the steps that they lead to, wishes, and chances.
:- module(explanations, [set_steps/3, explain/2, set_needed/2, set_wishes/2, set_wishes/3, set_chances/3]).

%! clue(+Name, +Formula)
%  In set/1, a formula with a name, which why/0 and set_steps/3 cite. Under all/2 each instance is a clue.

%! set_steps(+Clues, +Variables, -Steps)
%  How a person would solve it: a list of step(Found, Names, Known), the easiest step each time. The facts Found
%  follow from the store, the clues of these names, and the earlier facts Known. It posts nothing.
set_steps(Clues, Variables, Steps) :-
    must_be(list, Variables),
    pairs_keys_values(Named, Variables, Variables),
    named_steps(Clues, Named, Steps, _).

% Facts speak of the keys of Named. Open has the subjects that the clues do not settle.
named_steps(Clues, Named, Steps, Open) :-
    must_be(list, Clues),
    phrase(numbered_clues(Clues, 1), Pairs),
    pairs_keys_values(Pairs, Names, Formulas),
    subjects(Named, Subjects, Unknowns),
    trying(Found-Places, raw_steps(Formulas, Unknowns, Found, Places)),
    NameAt =.. [names|Names],
    SubjectAt =.. [subjects|Subjects],
    maplist(step(NameAt, SubjectAt), Found, Steps),
    maplist(item_at(SubjectAt), Places, Open).

% The first answer of a goal, of which nothing else stays: no post, and no failure for why/0 to explain.
trying(Answer, Goal) :-
    setup_call_cleanup('$trying'(Before, true), findall(Answer, once(Goal), Answers), '$trying'(_, Before)),
    Answers = [Answer].

raw_steps(Formulas, Unknowns, Steps, Open) :-
    same_length(Formulas, Switches),
    Switches ins 0..1,
    maplist(switched, Switches, Formulas, Guarded),
    set(Guarded),
    '$steps'(Switches, Unknowns, Steps),
    UnknownAt =.. [unknowns|Unknowns],
    findall(Fact, ( member(step(Facts, _, _), Steps), member(Fact, Facts) ), All),
    maplist(fact(UnknownAt), All, Found),
    ignore(set(Found)),
    findall(Place, ( nth1(Place, Unknowns, Unknown), \+ ground(Unknown) ), Open).

switched(Switch, Formula, implies(Switch #= 1, Formula)).

numbered_clues([], _) --> [].
numbered_clues([Item|Items], Place) -->
    { phrase(parts(Item), Parts),
      partition(is_clue, Parts, Named, Unnamed),
      Next is Place + 1
    },
    each(clue_pair, Named),
    (   { Unnamed == [] } -> [] ; [Place-Unnamed] ),
    numbered_clues(Items, Next).

clue_pair(clue(Name, Formula)) --> [Name-Formula].

% A formula is taken apart only as far as it has clues.
parts(Formula) -->
    (   { \+ is_clue(Formula), has_clue(Formula), conjuncts(Formula, Parts) }
    ->  each(parts, Parts)
    ;   [Formula]
    ).

each(_, []) --> !.
each(Body, [Item|Items]) --> call(Body, Item), each(Body, Items).

is_clue(Formula) :- subsumes_term(clue(_, _), Formula).

has_clue(Formula) :-
    sub_term(Part, Formula),
    is_clue(Part),
    !.

conjuncts(List, List) :- is_list(List).
conjuncts((First, Second), [First, Second]).
conjuncts(all(Binders, Body), Instances) :- '$instances'(all(Binders, Body), Instances).

% Each unknown once, with the term that names it.
subjects(Named, Subjects, Unknowns) :-
    phrase(each(named_unknowns, Named), Pairs),
    pairs_keys(Pairs, All),
    term_variables(All, Unknowns),
    first_names(Unknowns, Pairs, Subjects).

named_unknowns(Name-Item) -->
    (   { var(Item) }
    ->  [Item-Name]
    ;   { function_pairs(Item, Pairs) }
    ->  each(value_unknown(Name), Pairs)
    ;   { ground(Item) }
    ->  []
    ;   { type_error(variable, Item) }
    ).

value_unknown(Name, Argument-Value) --> ( { var(Value) } -> [Value-(Name@Argument)] ; [] ).

% A total function is bound to its pairs.
function_pairs({Content}, Pairs) :-
    operands(Content, Pairs),
    forall(member(Pair, Pairs), ( nonvar(Pair), Pair = Key-Value, ground(Key), ( var(Value) ; ground(Value) ) )).

operands(Content, [First|Others]) :-
    (   nonvar(Content), Content = (First, Rest) -> operands(Rest, Others) ; First = Content, Others = [] ).

first_names([], _, []).
first_names([Unknown|Unknowns], [Other-Name|Pairs], Names) :-
    (   Unknown == Other
    ->  Names = [Name|Later],
        first_names(Unknowns, Pairs, Later)
    ;   first_names([Unknown|Unknowns], Pairs, Names)
    ).

step(NameAt, SubjectAt, step(Found, Places, Known), step(Facts, Names, Earlier)) :-
    (   Found == [] -> Facts = [false] ; maplist(fact(SubjectAt), Found, Facts) ),
    maplist(item_at(NameAt), Places, Names),
    maplist(fact(SubjectAt), Known, Earlier).

item_at(Items, Place, Item) :- arg(Place, Items, Item).

fact(SubjectAt, fact(Place, Relation, Value), Fact) :-
    arg(Place, SubjectAt, Subject),
    (   memberchk(Relation, [in, notin])
    ->  Fact =.. [Relation, Value, Subject]
    ;   Fact =.. [Relation, Subject, Value]
    ).

%! explain(+Clues, +NamedVariables)
%  Prints the steps of set_steps/3 in words. An item is Name = Variable.
explain(Clues, NamedVariables) :-
    must_be(list, NamedVariables),
    maplist(named_variable, NamedVariables, Named),
    named_steps(Clues, Named, Steps, Open),
    '$print_hints'(Steps, Open).

named_variable(Item, Name-Variable) :-
    (   nonvar(Item), Item = (Name = Variable), ground(Name)
    ->  true
    ;   type_error('Name = Variable', Item)
    ).

%! set_needed(+Clues, -Needed)
%  A part of the list that implies all of it, given the store, and that has no clue to spare. It posts nothing.
set_needed(Clues, Needed) :-
    must_be(list, Clues),
    (   length(Clues, Count),
        Count > 16,
        trying(Places, needed_places(Clues, Places))
    ->  ClueAt =.. [clues|Clues],
        maplist(item_at(ClueAt), Places, Needed)
    ;   reverse(Clues, Undecided),
        needed(Undecided, [], Needed)
    ).

% Many clues are read once, and one solver answers for all. That needs finite unknowns.
needed_places(Clues, Places) :-
    same_length(Clues, Truths),
    Truths ins 0..1,
    maplist(true_if, Clues, Truths, Links),
    set(Links),
    '$needed'(Truths, Places).

true_if(Clue, Truth, iff(Truth #= 1, Clue)).

needed([], Needed, Needed).
needed([Clue|Undecided], Kept, Needed) :-
    (   trying(true, set_valid(implies([Undecided, Kept], Clue)))
    ->  needed(Undecided, Kept, Needed)
    ;   needed(Undecided, [Clue|Kept], Needed)
    ).

%! set_wishes(+Wishes, -Dropped)
%! set_wishes(+Wishes, -Dropped, +Options)
%  Drops the least weight of the wishes; posts the others, and that the dropped ones do not hold. A wish is
%  wish(Weight, Formula), or a formula, of weight 1. Each best choice on backtracking. Options as for minimize/3.
set_wishes(Wishes, Dropped) :- set_wishes(Wishes, Dropped, []).
set_wishes(Wishes, Dropped, Options) :-
    must_be(list, Wishes),
    maplist(weighed, Wishes, Weights, Formulas),
    same_length(Wishes, Losses),
    Losses ins 0..1,
    maplist(lost_unless, Formulas, Losses, Links),
    set(Links),
    scalar_product(Weights, Losses, #=, Cost),
    minimize(Cost, _, Options),
    labeling([ff], Losses),
    restate(Losses, Formulas),
    pairs_keys_values(Pairs, Losses, Wishes),
    convlist(lost, Pairs, Lost),
    Dropped = Lost.

weighed(Wish, Weight, Formula) :-
    must_be(nonvar, Wish),
    (   Wish = wish(Weight, Formula) -> must_be(nonneg, Weight) ; Weight = 1, Formula = Wish ).

lost_unless(Formula, Loss, iff(Loss #= 0, Formula)).

lost(1-Wish, Wish).

% Posted outright, a formula binds what it forces. For a large job, that is not worth reading it twice.
restate(Losses, Formulas) :-
    (   length(Losses, Count), Count =< 256
    ->  maplist(outcome, Losses, Formulas, Outcomes),
        set(Outcomes)
    ;   true
    ).

outcome(0, Formula, Formula).
outcome(1, Formula, \+ Formula).

%! set_chances(+Variables, -Total, -Chances)
%  Total is the number of solutions. Each variable gets a sorted list of Value-Count: in how many solutions a set
%  has that element, or another variable that value.
set_chances(Items, Total, Chances) :-
    must_be(list, Items),
    (   '$watched'(Items, []), forall(member(Item, Items), is_plain(Item))
    ->  term_variables(Items, Variables),
        '$chances'(Variables, Count, Lists),
        copy_term_nat(Variables-Items, Marks-Copies),
        maplist(counted, Lists, Marks),
        maplist(item_chances(Count), Items, Copies, Found)
    ;   chances_by_labeling(Items, Count, Found)
    ),
    Total = Count,
    Chances = Found.

is_plain(Item) :- ( var(Item) ; ground(Item) ; function_pairs(Item, _) ), !.

counted(List, counted(List)).

item_chances(Total, Item, Copy, Chances) :-
    (   Total =:= 0
    ->  Chances = []
    ;   var(Item)
    ->  Copy = counted(Chances)
    ;   ground(Item)
    ->  findall(Value-Total, value_in(Item, Value), Chances)
    ;   function_pairs(Item, Pairs),
        Copy = {Content},
        operands(Content, Copies),
        findall(Chance, pair_chance(Total, Pairs, Copies, Chance), All),
        sort(All, Chances)
    ).

pair_chance(Total, [Key-Value|_], [_-Copy|_], (Key-Own)-Count) :-
    (   var(Value) -> Copy = counted(Chances), member(Own-Count, Chances) ; Own = Value, Count = Total ).
pair_chance(Total, [_|Pairs], [_|Copies], Chance) :- pair_chance(Total, Pairs, Copies, Chance).

value_in(Item, Value) :-
    (   ( Item == {} ; Item = {_} ) -> set_list(Item, Values), member(Value, Values) ; Value = Item ).

% The store knows nothing of waiting goals.
chances_by_labeling(Items, Total, Chances) :-
    term_variables(Items, Variables),
    findall(Items, set_labeling(Variables), Solutions),
    length(Solutions, Total),
    findall(Tally, ( nth1(Place, Items, _), tally(Solutions, Place, Tally) ), Chances).

tally(Solutions, Place, Tally) :-
    findall(Value, ( member(Solution, Solutions), nth1(Place, Solution, Item), value_in(Item, Value) ), Values),
    msort(Values, Sorted),
    clumped(Sorted, Tally).
