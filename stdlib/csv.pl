% The predicates without clauses here are written in Rust.
:- module(csv, [csv_read_file/2, csv_read_file/3, csv_read_stream/3, csv_write_file/2, csv_write_file/3,
    csv_write_stream/3]).

%! csv_columns(+File, +Names, -Rows)
%  The columns with these headers, as a list of lists of atoms and numbers. It finds the encoding, the separator and the
%  header row, ignores the case of headers and spaces around cells, and skips empty rows.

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
