include "fzn_cumulative.mzn";

predicate vennlog_disjunctive(array [int] of var int: starts, array [int] of int: lengths);

% A job of no length may not lie inside another, which a limit of 1 alone would allow.
predicate fzn_disjunctive_strict(array [int] of var int: starts, array [int] of var int: lengths) =
    if is_fixed(lengths) then vennlog_disjunctive(starts, fix(lengths))
    else
        vennlog_cumulative(starts, lengths, [1 | start in starts], 1) /\
        forall (early, late in index_set(starts) where early < late)
            (starts[early] + lengths[early] <= starts[late] \/ starts[late] + lengths[late] <= starts[early])
    endif;
