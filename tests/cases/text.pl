% Reading, padding, writing and searching text.

case(read_leaves_the_next_character, (open_string("a. b", In), read(In, _), get_char(In, C), C == ' ')).
case(padding_is_spread, (format(atom(A), "a~tb~tc~td~9|.", []), A == 'a b  c  d.')).
case(negated_number, (format(atom(A), "~q", [\+2]), A == '\\+2')).
case(read_leaves_a_line_end, ( open_string("a.\nb", In), read(In, a), get_char(In, '\n') )).
case(padding_of_each_width, forall(member(N-Text, [4-'abcd', 5-'abc d', 6-'ab c d', 8-'a b c  d']), format(atom(Text), "a~tb~tc~td~*|", [N]))).
case(only_minus_needs_a_space, ( format(atom(A), "~q ~q ~q", [+(2), \(2), -(2)]), A == '+2 \\2 - 2' )).
case(overlapping_parts, findall(B, sub_atom('éaaéaaa', B, _, _, aa), [1,4,5])).
case(empty_parts, findall(B, sub_atom(aé, B, _, _, ''), [0,1,2])).
case(long_search, ( format(atom(Text), "~*c", [2000000, 0'a]), format(atom(Part), "~*cb", [1000000, 0'a]), \+ sub_atom(Text, _, _, _, Part) )).
case(sub_atom_at_a_known_place_agrees_with_its_search,
     forall(( maplist([N]>>member(N, [_, -1, 0, 1, 2, 3, 4]), [B, L, A]), member(Part, [_, '', a, ba, aba, abab]) ),
            ( findall(B-L-A-Part, sub_atom(aba, B, L, A, Part), Found),
              findall(B-L-A-Part, ( sub_atom(aba, B1, L1, A1, Part1), B-L-A-Part = B1-L1-A1-Part1 ), Found) ))).
