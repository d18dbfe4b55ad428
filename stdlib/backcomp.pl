% Names that SWI-Prolog once had.
:- module(backcomp, [concat_atom/2, concat_atom/3, concat/3, string_to_list/2, checklist/2, sformat/2, sformat/3,
    sublist/3, substring/4, merge/3, merge_set/3, hash_term/2, write_ln/1, flush/0, proper_list/1, free_variables/2,
    displayq/1, displayq/2, feature/2, set_feature/2, read_variables/2, read_variables/3, read_clause/1, read_clause/2,
    setup_and_call_cleanup/3, at_initialization/1, index/1, hash/1, 'C'/3]).
:- meta_predicate checklist(1, ?), sublist(1, ?, ?), setup_and_call_cleanup(0, 0, 0), at_initialization(0).

%! concat_atom(?Parts, ?Atom)
%! concat_atom(?Parts, +Separator, ?Atom)
%! concat(?Front, ?Back, ?Atom)
%! string_to_list(?String, ?Codes)
%! checklist(:Goal, ?List)
%  Older names of atomic_list_concat/2,3, atom_concat/3, string_codes/2 and maplist/2.
concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
concat(Front, Back, Atom) :- atom_concat(Front, Back, Atom).
string_to_list(String, Codes) :- string_codes(String, Codes).
checklist(Goal, List) :- maplist(Goal, List).

%! sformat(-String, +Template)
%! sformat(-String, +Template, +Arguments)
%! substring(+String, +Start, +Length, -Part)
%! write_ln(+Term)
%! displayq(+Term)
%! displayq(+Stream, +Term)
%! flush
%! read_variables(-Term, -Names)
%! read_variables(+Stream, -Term, -Names)
%! read_clause(-Term)
%! read_clause(+Stream, -Term)
%  Older forms of format/3, sub_string/5 (counted from 1), writeln/1, write_term/2,3, flush_output/0 and read_term/2,3.
sformat(String, Template) :- format(string(String), Template, []).
sformat(String, Template, Arguments) :- format(string(String), Template, Arguments).
substring(String, Start, Length, Part) :- Before is Start - 1, sub_string(String, Before, Length, _, Part).
write_ln(Term) :- writeln(Term).
displayq(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).
displayq(Stream, Term) :- write_term(Stream, Term, [quoted(true), ignore_ops(true)]).
flush :- flush_output.
read_variables(Term, Names) :- read_term(Term, [variable_names(Names)]).
read_variables(Stream, Term, Names) :- read_term(Stream, Term, [variable_names(Names)]).
read_clause(Term) :- read(Term).
read_clause(Stream, Term) :- read(Stream, Term).

%! sublist(:Goal, +List, -Included)
%! merge(+Sorted1, +Sorted2, -Sorted)
%! merge_set(+Set1, +Set2, -Union)
%! proper_list(@Term)
%! free_variables(@Term, -Variables)
%! hash_term(@Term, -Hash)
%! C(?List, ?First, ?Rest)
%  Older forms of include/3, msort/2 on two lists, ord_union/3, is_list/1, term_variables/2, term_hash/2 and [First|Rest].
sublist(Goal, List, Included) :- include(Goal, List, Included).
merge(Sorted1, Sorted2, Sorted) :- append(Sorted1, Sorted2, All), msort(All, Sorted).
merge_set(Set1, Set2, Union) :- ord_union(Set1, Set2, Union).
proper_list(Term) :- is_list(Term).
free_variables(Term, Variables) :- term_variables(Term, Variables).
hash_term(Term, Hash) :- term_hash(Term, Hash).
'C'([First|Rest], First, Rest).

%! feature(?Flag, ?Value)
%! set_feature(+Flag, +Value)
%! setup_and_call_cleanup(:Setup, :Goal, :Cleanup)
%! at_initialization(:Goal)
%! index(+Head)
%! hash(+Head)
%  Older forms of the flag predicates, setup_call_cleanup/3 and initialization/1. Indexing needs no declaration.
feature(Flag, Value) :- current_prolog_flag(Flag, Value).
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).
setup_and_call_cleanup(Setup, Goal, Cleanup) :- setup_call_cleanup(Setup, Goal, Cleanup).
at_initialization(Goal) :- Goal.
index(_).
hash(_).
