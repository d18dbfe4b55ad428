% Pictures of known relations and orders, as SVG.
:- module(diagrams, [relation_diagram/2, hasse/2]).

%! relation_diagram(+Relation, +File)
%  Writes an SVG picture of a known relation or function: its domain on the left, its range on the right, and an
%  arrow for each pair.
relation_diagram(Relation, File) :-
    known_pairs(Relation, Pairs),
    pairs_keys_values(Pairs, Keys, Values),
    sort(Keys, Left),
    sort(Values, Right),
    maplist(length, [Left, Right], [LeftCount, RightCount]),
    maplist(widest, [Left, Right], [LeftWidth, RightWidth]),
    Height is 40*max(1, max(LeftCount, RightCount)) + 20,
    Gap is max(160, Height//3),
    LeftX is 20 + LeftWidth//2,
    RightX is 20 + LeftWidth + Gap + RightWidth//2,
    column(Left, LeftX, LeftWidth, Height, From),
    column(Right, RightX, RightWidth, Height, To),
    maplist(boxes_by_term, [From, To], [Starts, Ends]),
    maplist(arrow(Starts, Ends), Pairs, Arrows),
    Width is LeftWidth + Gap + RightWidth + 40,
    append([Arrows, From, To], Shapes),
    write_picture(File, Width, Height, Shapes).

column(Terms, X, Width, Height, Boxes) :-
    length(Terms, Count),
    findall(box(Term, X, Y, Width), ( nth0(At, Terms, Term), Y is (Height - 40*Count)//2 + 40*At + 20 ), Boxes).

arrow(Starts, Ends, From-To, arrow(X1, Y1, X2, Y2)) :-
    get_assoc(From, Starts, box(_, FromX, Y1, FromWidth)),
    get_assoc(To, Ends, box(_, ToX, Y2, ToWidth)),
    X1 is FromX + FromWidth//2,
    X2 is ToX - ToWidth//2 - 2.

%! hasse(+Order, +File)
%  Writes an SVG Hasse diagram of a known family of sets, ordered by inclusion, or of the partial order that a
%  known set of pairs Lower-Upper generates.
hasse(Order, File) :-
    set_list(Order, Members),
    strict_order(Members, Order, Points, Below),
    covers(Below, Covers),
    levels(Points, Below, Covers, Levels),
    widest(Points, Box),
    aggregate_all(max(Count), ( member(Level, [[x]|Levels]), length(Level, Count) ), Most),
    length(Levels, Depth),
    Width is Most*(Box + 16) + 24,
    Height is 80*max(1, Depth) - 20,
    foldl(row(Box, Width), Levels, Rows, Height-t, _),
    append(Rows, Boxes),
    boxes_by_term(Boxes, Places),
    findall(Line, ( gen_assoc(Upper, Covers, Lowers), member(Lower, Lowers), line(Places, Lower, Upper, Line) ), Lines),
    append(Lines, Boxes, Shapes),
    write_picture(File, Width, Height, Shapes).

% Below has, for each point, the ordered set of those that are less.
strict_order(Members, Order, Points, Below) :-
    (   maplist(is_pair, Members)
    ->  set([Set = domain(Order) \/ range(Order), Less = closure(Order - identity(Set))]),
        set_list(Set, Points),
        set_list(Less, Pairs),
        (   memberchk(Point-Point, Pairs)
        ->  format(atom(Hint), 'the pairs lead from ~q back to it; relation_diagram/2 draws any relation', [Point]),
            throw(error(domain_error(partial_order, Order), context(hasse/2, Hint)))
        ;   maplist(lower_ends(Pairs), Points, Entries)
        )
    ;   Points = Members,
        maplist(with_list, Members, Listed),
        maplist(proper_subsets(Listed), Listed, Entries)
    ),
    list_to_assoc(Entries, Below).

is_pair(_-_).

lower_ends(Pairs, Point, Point-Lower) :- findall(Other, member(Other-Point, Pairs), Lower).

with_list(Set, Set-List) :- set_list(Set, List).

proper_subsets(Listed, Set-List, Set-Lower) :-
    findall(Other, ( member(Other-Own, Listed), Other \== Set, ord_subset(Own, List) ), Lower).

covers(Below, Covers) :- map_assoc(nearest(Below), Below, Covers).

nearest(Below, Lower, Nearest) :-
    maplist(value_in(Below), Lower, Further),
    ord_union(Further, Hidden),
    ord_subtract(Lower, Hidden, Nearest).

value_in(Assoc, Key, Value) :- get_assoc(Key, Assoc, Value).

% Each level has the points with the same longest chain below them, each with the points that it covers.
levels([], _, _, []).
levels([First|Rest], Below, Covers, [Level|Levels]) :-
    partition(is_lowest([First|Rest], Below), [First|Rest], Lowest, Higher),
    maplist(value_in(Covers), Lowest, Covered),
    pairs_keys_values(Level, Lowest, Covered),
    levels(Higher, Below, Covers, Levels).

is_lowest(Points, Below, Point) :-
    get_assoc(Point, Below, Lower),
    ord_disjoint(Lower, Points).

% A point stands near the middle of those that it covers, so that few lines cross.
row(Box, Width, Level, Boxes, Bottom-Places0, Top-Places) :-
    map_list_to_pairs(middle(Places0), Level, Keyed),
    keysort(Keyed, Sorted),
    length(Level, Count),
    Y is Bottom - 30,
    findall(box(Point, X, Y, Box), ( nth0(At, Sorted, _-(Point-_)), X is Width*(2*At + 1)//(2*Count) ), Boxes),
    foldl(add_box, Boxes, Places0, Places),
    Top is Bottom - 80.

middle(Places, _-Covered, Middle) :-
    aggregate_all(sum(X), ( member(Point, Covered), get_assoc(Point, Places, box(_, X, _, _)) ), Total),
    length(Covered, Count),
    Middle is Total // max(1, Count).

line(Places, Lower, Upper, line(X1, Y1, X2, Y2)) :-
    get_assoc(Lower, Places, box(_, X1, Low, _)),
    get_assoc(Upper, Places, box(_, X2, High, _)),
    Y1 is Low - 13,
    Y2 is High + 13.

known_pairs(Relation, Pairs) :-
    set_list(Relation, Pairs),
    must_be(list(pair), Pairs).

boxes_by_term(Boxes, Places) :- foldl(add_box, Boxes, t, Places).

add_box(Box, Places0, Places) :-
    arg(1, Box, Term),
    put_assoc(Term, Places0, Box, Places).

widest(Terms, Width) :-
    aggregate_all(max(Length), ( member(Term, [x|Terms]), text_of(Term, Text), atom_length(Text, Length) ), Most),
    Width is 9*Most + 22.

text_of(Term, Text) :- format(atom(Text), '~w', [Term]).

write_picture(File, Width, Height, Shapes) :-
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), picture(Out, Width, Height, Shapes), close(Out)),
    '$show_picture'(File).

picture(Out, Width, Height, Shapes) :-
    format(Out, '<svg xmlns="http://www.w3.org/2000/svg" width="~d" height="~d" ', [Width, Height]),
    format(Out, 'font-family="monospace" font-size="14" text-anchor="middle">~n', []),
    format(Out, '<defs><marker id="head" markerWidth="8" markerHeight="8" refX="7" refY="4" orient="auto">', []),
    format(Out, '<path d="M0,1 L7,4 L0,7 z" fill="#555"/></marker></defs>~n', []),
    format(Out, '<rect width="100%" height="100%" fill="white"/>~n', []),
    forall(member(Shape, Shapes), draw(Shape, Out)),
    format(Out, '</svg>~n', []).

draw(line(X1, Y1, X2, Y2), Out) :-
    format(Out, '<line x1="~d" y1="~d" x2="~d" y2="~d" stroke="#555"/>~n', [X1, Y1, X2, Y2]).
draw(arrow(X1, Y1, X2, Y2), Out) :-
    format(Out, '<line x1="~d" y1="~d" x2="~d" y2="~d" stroke="#555" marker-end="url(#head)"/>~n', [X1, Y1, X2, Y2]).
draw(box(Term, X, Y, Width), Out) :-
    Left is X - Width//2,
    Top is Y - 13,
    Base is Y + 5,
    text_of(Term, Text),
    foldl(escaped, ['&'-'&amp;', '<'-'&lt;', '>'-'&gt;'], Text, Safe),
    format(Out, '<rect x="~d" y="~d" width="~d" height="26" rx="13" fill="#e8f0fa" stroke="#4a76a8"/>', [Left, Top, Width]),
    format(Out, '<text x="~d" y="~d">~w</text>~n', [X, Base, Safe]).

escaped(Character-Entity, Text, Safe) :-
    atomic_list_concat(Parts, Character, Text),
    atomic_list_concat(Parts, Entity, Safe).
