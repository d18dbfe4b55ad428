int: n;
array[1..n] of var 1..4: colour;
constraint forall(i in 1..n, k in 1..5)(let { int: j = (i*i*k*7 + i*13 + k*k*k*31) mod n + 1 } in (i - j) mod 4 != 0 -> colour[i] != colour[j]);
solve satisfy;
