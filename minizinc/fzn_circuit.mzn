% The solver numbers the vertices from 1. In MiniZinc no vertex follows itself, not even the only one.
predicate vennlog_circuit(array [int] of var int: next);

predicate fzn_circuit(array [int] of var int: next) =
    if length(next) < 2 then length(next) = 0
    else vennlog_circuit([vertex + 1 - min(index_set(next)) | vertex in next])
    endif;
