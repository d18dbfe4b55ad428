include "vennlog_table.mzn";

predicate fzn_table_bool(array [int] of var bool: values, array [int, int] of bool: rows) =
    if length(values) = 0 then true else vennlog_table(values, array1d(rows)) endif;
