% The rows stand one after the other.
predicate vennlog_table(array [int] of var int: values, array [int] of int: rows);
