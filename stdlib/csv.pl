% The predicates without clauses here are written in Rust.
:- module(csv, [csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_write_file/2, csv_write_file/3,
    csv_write_stream/3, csv//1, csv//2, csv_options/2, csv_read_row/3, csv_read_file_row/3, csv_write_sets/3]).

%! csv_columns(+File, +Names, -Rows)
%  The columns with these headers, as a list of lists of atoms and numbers. It finds the encoding, the separator and the
%  header row, ignores the case of headers and spaces around cells, and skips empty rows. Unbound Names get the headers.

%! csv_sets(+File, +Key, -Sets)
%  One Header = Set for each column of marks, such as x or yes. The members come from the column Key.

%! csv_sets(+File, +Key, +Column, -Sets)
%  One Name = Set for each name in Column, sorted. A cell may list several, and a key may have several rows.

%! csv_write_sets(+File, +Key, +Sets)
%  Writes what csv_sets/3 reads: a row for each member, and a column of marks for each Name = Set.
csv_write_sets(File, Key, Sets) :-
    must_be(list, Sets),
    maplist(named_members, Sets, Names, Lists),
    append(Lists, All),
    sort(All, Members),
    maplist(marks(Members), Lists, Columns),
    maplist(cell, [Key|Names], Header),
    maplist(cell, Members, Keys),
    transpose([Keys|Columns], Rows),
    csv_write_file(File, [Header|Rows]).

named_members(Item, Name, Members) :-
    (   nonvar(Item), Item = (Name = Set) -> true ; type_error('Name = Set', Item) ),
    must_be(ground, Item),
    set_list(Set, Listed),
    sort(Listed, Members).

marks([], _, []).
marks([Member|Members], Own, [Mark|Marks]) :-
    (   Own = [Member|Others] -> Mark = x ; Mark = '', Others = Own ),
    marks(Members, Others, Marks).

cell(Term, Cell) :- ( atomic(Term) -> Cell = Term ; format(atom(Cell), "~w", [Term]) ).

%! csv_read_file(+File, -Rows)
%! csv_read_file(+File, -Rows, +Options)
%! csv_read_stream(+Stream, -Rows, +Options)
%  A term row(Cell, ...) for each record. Options: separator(Code), functor(Name), arity(Count), match_arity(Bool),
%  convert(Bool), strip(Bool), ignore_quotes(Bool), case(up or down) and skip_header(Prefix).
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).
csv_read_file(File, Rows, Options) :- for_file(File, Options, All), '$csv_read_file'(File, Rows, All), has_arity(Rows, Options).
csv_read_stream(Stream, Rows, Options) :- '$csv_read_stream'(Stream, Rows, Options), has_arity(Rows, Options).

for_file(File, Options, All) :- must_be(list, Options), ( sub_atom(File, _, _, 0, '.tsv') -> All = [separator(0'\t)|Options] ; All = Options ).

has_arity(Rows, Options) :- ( memberchk(arity(Arity), Options), Rows = [Row|_] -> functor(Row, _, Arity) ; true ).

%! csv_write_file(+File, +Rows)
%! csv_write_file(+File, +Rows, +Options)
%! csv_write_stream(+Stream, +Rows, +Options)
%  Writes a record for each term or list. Text that a spreadsheet would take for a formula gets a ' before it. Options:
%  separator(Code) and formulas(true).
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).
csv_write_file(File, Rows, Options) :- for_file(File, Options, All), '$csv_write_file'(File, Rows, All).
csv_write_stream(Stream, Rows, Options) :- '$csv_write_stream'(Stream, Rows, Options).

%! csv(?Rows)
%! csv(?Rows, +Options)
%  Grammar rules on codes: they read all that is left, or write Rows if it is given.
csv(Rows, S0, S) :- csv(Rows, [], S0, S).

csv(Rows, Options, S0, S) :-
    (   var(S0) -> with_output_to(codes(Codes), ( current_output(Out), csv_write_stream(Out, Rows, Options) )), append(Codes, S, S0)
    ;   of_text(S0, Rows, Options), S = []
    ).

of_text(Text, Rows, Options) :- setup_call_cleanup(open_string(Text, In), csv_read_stream(In, Rows, Options), close(In)).

%! csv_options(-Compiled, +Options)
%! csv_read_row(+Stream, -Row, +Compiled)
%! csv_read_file_row(+File, -Row, +Options)
%  One record at a time: the next, or end_of_file; and each on backtracking, whose number the option line(N) gives.
csv_options(Options, Options) :- must_be(list, Options).

csv_read_row(Stream, Row, Options) :-
    '$csv_read_row'(Stream, Rows, Options),
    (   Rows = [Own] -> Row = Own ; Row = end_of_file ).

csv_read_file_row(File, Row, Options) :-
    must_be(list, Options),
    append(Options, [match_arity(false)], All),
    exclude(is_open_arity, All, Given),
    csv_read_file(File, Rows, Given),
    option(line(Number), Options, _),
    nth1(Number, Rows, Row),
    (   member(Option, Options), is_open_arity(Option) -> functor(Row, _, Arity), Option = arity(Arity) ; true ).

is_open_arity(arity(Arity)) :- var(Arity).
