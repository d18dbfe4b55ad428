include "cumulative.mzn";
int: n;
array[1..n] of int: length = [1 + (i*i*3 + i) mod 5 | i in 1..n];
array[1..n] of var 0..4*n: start; var 0..4*n: finish;
constraint cumulative(start, length, [1 + (i*7) mod 4 | i in 1..n], 5) /\ forall(i in 1..n)(start[i] + length[i] <= finish);
constraint forall(i in 1..n where i mod 3 = 0)(start[i div 2] + length[i div 2] <= start[i]);
solve minimize finish;
output ["\(finish)"];
