% Canonical forms of set equations, after Sato. These predicates are written in Rust and ignore the store.
:- module(groebner, []).

%! set_basis(+Equations, +Variables, -Basis)
%! set_basis(+Equations, +Variables, +Options, -Basis)
%  The normal Boolean Gröbner basis of equations and inclusions, projected on the variables; fails if they
%  have no solution. The option is order(degree), order(lex) or order(blocks(Lists)).

%! solve_set_element(+Equations, +SetVariables, +ElementAtoms)
%  Prints the contradiction, or the condition on the element variables and the basis on the set variables.
%  The atoms of ElementAtoms stand for the element variables. Inequations, \+ and ; are solved case by case.

%! get_gb(+Equations, +ElementAtoms, -Basis)
%! make_valid_under_gb(+Equation, +Basis)
%  Prints the condition on the element variables under which Equation follows from the equations.
