% What types make of operators, digits and the values of functions.
:- style_check(-singleton).

ways(Vars, Formula, Expected) :- set(Formula), set_count(Vars, N), N == Expected.
warning(Formula, Kind) :-
    setup_call_cleanup(set_prolog_flag(set_warnings, error),
                       catch(( ignore(set(Formula)), Kind = none ), error(set_warning(Kind), _), true),
                       set_prolog_flag(set_warnings, warn)).

case(pairs_of_digits, ways([S], [S subset {0-1, 1-0}, implies(1-0 in S, 1-1 = 0-1)], 2)).
case(written_pair_in_an_intersection, ways([T], [T subset {1, 2-3}, {1} = {1, 2-3} /\ union([T])], 1)).
case(empty_set_as_a_forced_element, ( set(Y in {{}}), \+ set(0 = Y) )).
case(forced_value_of_a_mixed_function, ( set(function(F, {a}, {0, {}})), set(a-{} in F), set(F@a \= 0) )).
case(known_set_beside_an_open_element, ways([T,X], [T subset {a,{a}}, (X = b, T = {} ; {X,{a}} = T)], 3)).
case(clash_of_types_is_a_slip, ( warning([X in {2-3, 3-4}, X = 3-4, X in {1}], Kind), Kind == never_equal )).
case(known_formulas_in_a_list, ( set(count(F in [a in {a}, b in {a}, [1 < 2]], F) = N), N == 2 )).
case(digit_by_a_later_item, ways([X], [X \= 0, X in {0,1,2}], 2)).
case(subset_by_a_later_item, ways([A], [card(A) = 1, A in powerset({1..100})], 100)).
case(element_beside_a_powerset, ( set([A notin powerset({1}), A in {a, {1}}]), A == a )).
case(arithmetic_in_a_mixed_place, raises(set([X in {1,2}, X + 1 in {2, a}]), instantiation_error)).
case(computed_in_a_mixed_place, ( set([X in {1,2}, #(X + 1) in {2, a}]), X == 1 )).
case(operator_on_names, raises(set(_ = image(a, b)), type_error(set_expression, _))).
case(decimals_are_exact, ( set(S = {X | member(X, [0.1, 0.2, 0.3]), X + 0.1 = 0.3}), S == {0.2} )).

% A function into names numbers its values, which no program can see.
case(names_are_no_numbers, ( set(function(F, {a}, {x,y})), F = {a-V}, \+ V = 1, V = y )).
case(names_of_two_functions, ( set([function(F, {a}, {x,y}), function(G, {a}, {y,z})]), F = G, F == {a-y} )).
case(name_and_element, ( set([function(F, {a}, {x,y}), E in {y,z}]), F = {a-E}, E == y )).
case(name_bounds_an_element,
     ( set([E \= z, function(F, {a}, {x,y})]), F = {a-E}, set(all(X in {E}, X \= x)), E == y )).
case(answer_has_bounds_before_their_use,
     ( set([X in {1,2}, S subset {1,2}, partial_function(F, {a}, {1,2,3})]), set(F@a \= 1),
       copy_term([F], Copy, Goals), maplist(call, Goals), set_count(Copy, 2) )).
case(names_are_copied, ( set(injection(F, {a,b}, {x,y,z})), findall(F, true, [G]), set_count([G], 6) )).
case(valid_when_of_a_name,
     ( set(injection(F, {a,b}, {x,y})), F = {a-A, b-B}, set_valid_when([A], B = x), A == y )).

case(chances_with_an_infinite_part,
     ( set([P subset {{a}, {b}}, a in intersection(P)]), set_chances([P], Total, _), Total == 2 )).

case(kinds_of_warnings,
     forall(member(Formula-Kind, [ [function(F, {ann}, {cat}), F@anne = cat]-unknown_argument,
                                   [function(F, {ann}, {cat}), F@ann in {catt}]-unknown_value,
                                   [S subset {1,2}, all([X in S, Y = X-1], Y notin S)]-never_equal,
                                   [function(F, {ann}, {cat,dog}), F@ann in {cat,dogg}]-unknown_value,
                                   [function(F, {ann}, {cat,dog}), F@ann in {cat,eel}]-none,
                                   (3.0 in {1,2,3})-never_equal,
                                   [S subset {a}, size(S) = 1]-unknown_word,
                                   (_ = {X * 2 | X in {1,2}})-arithmetic_term,
                                   [S subset {1,2}, _ = S - 1]-digit_as_set,
                                   [S subset {1,2}, _ = S - {1}]-none ]),
            ( warning(Formula, Found), Found == Kind ))).
