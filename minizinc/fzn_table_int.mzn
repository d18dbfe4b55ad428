include "vennlog_table.mzn";

predicate fzn_table_int(array [int] of var int: values, array [int, int] of int: rows) =
    if length(values) = 0 then true else vennlog_table(values, array1d(rows)) endif;
