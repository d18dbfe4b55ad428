predicate bool_clause_reif(array [int] of var bool: affirmed, array [int] of var bool: denied, var bool: truth);
predicate array_int_maximum(var int: greatest, array [int] of var int: values);
predicate array_int_minimum(var int: least, array [int] of var int: values);

% They reach the solver, which says that it has no floats.
predicate array_float_maximum(var float: greatest, array [int] of var float: values);
predicate array_float_minimum(var float: least, array [int] of var float: values);
