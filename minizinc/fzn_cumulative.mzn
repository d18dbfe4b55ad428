predicate vennlog_cumulative(array [int] of var int: starts, array [int] of var int: lengths,
                             array [int] of var int: usages, int: limit);

% Under an unknown limit, one more task takes all the time what the limit lacks of its greatest value.
predicate fzn_cumulative(array [int] of var int: starts, array [int] of var int: lengths,
                         array [int] of var int: usages, var int: limit) =
    if is_fixed(limit) then vennlog_cumulative(starts, lengths, usages, fix(limit))
    elseif has_bounds(limit) /\ forall (number in starts ++ lengths) (has_bounds(number)) then
        let { int: span = ub_array(starts) + ub_array(lengths) + 1 - lb_array(starts) } in
        vennlog_cumulative(starts ++ [lb_array(starts)], lengths ++ [span], usages ++ [ub(limit) - limit], ub(limit))
    else
        limit >= 0 /\
        forall (moment in starts) (
            limit >= sum (task in index_set(starts))
                (usages[task] * (starts[task] <= moment /\ moment < starts[task] + lengths[task])))
    endif;
