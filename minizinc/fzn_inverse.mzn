% The solver numbers both arrays from 1.
predicate vennlog_inverse(array [int] of var int: forth, array [int] of var int: back);

predicate fzn_inverse(array [int] of var int: forth, array [int] of var int: back) =
    if length(forth) != length(back) \/ length(forth) = 0 then length(forth) = length(back)
    else vennlog_inverse([place + 1 - min(index_set(back)) | place in forth],
                         [place + 1 - min(index_set(forth)) | place in back])
    endif;
