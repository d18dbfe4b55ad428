include "alldifferent.mzn";
int: n; int: s = n*(n*n+1) div 2;
array[1..n,1..n] of var 1..n*n: m;
constraint alldifferent(m) /\ forall(i in 1..n)(sum(m[i,..]) = s /\ sum(m[..,i]) = s);
constraint sum(i in 1..n)(m[i,i]) = s /\ sum(i in 1..n)(m[i,n+1-i]) = s;
constraint m[1,1] < m[1,n] /\ m[1,n] < m[n,1] /\ m[1,1] < m[n,n];
solve :: int_search(array1d(m), first_fail, indomain_min) satisfy;
output [];
