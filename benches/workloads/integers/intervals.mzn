include "alldifferent.mzn";
int: n;
array[1..n] of var 1..n: x;
constraint alldifferent(x) /\ alldifferent([abs(x[i+1] - x[i]) | i in 1..n-1]);
solve :: int_search(x, first_fail, indomain_min) satisfy;
output [];
