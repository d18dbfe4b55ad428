% A symmetric block design on N points, in which two blocks share half of a block's other points. Prints a block's size.
run(N) :-
    Size is (N-1) // 2, Shared is (N-3) // 4, length(Blocks, N),
    set([all(B in Blocks, [B subset {1..N}, card(B) = Size]), all(A-B in pairs(Blocks), card(A /\ B) = Shared),
         all(P in {1..N}, count(B in Blocks, P in B) = Size)]),
    once(set_labeling(Blocks)), Blocks = [First|_], set(card(First) = Found), writeln(Found).
