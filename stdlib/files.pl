% The predicates without clauses here are written in Rust.
:- module(files, [file_base_name/2, file_directory_name/2, file_name_extension/3, directory_file_path/3,
    is_absolute_file_name/1, absolute_file_name/2, absolute_file_name/3, access_file/2, working_directory/2,
    chdir/1, tmp_file_stream/3]).

%! exists_file(+File)
%! exists_directory(+Directory)
%! exists_source(+Source)
%! size_file(+File, -Bytes)
%! time_file(+File, -Seconds)
%! directory_files(+Directory, -Names)
%  Whether there is such a file, directory, or program or library(Name); a file's size and its last change; what a directory has.

%! delete_file(+File)
%! rename_file(+Old, +New)
%! make_directory(+Directory)
%! delete_directory(+Directory)
%  Change the file system. Only an empty directory can be deleted.

%! file_base_name(+Path, -Name)
%! file_directory_name(+Path, -Directory)
%! directory_file_path(?Directory, ?Name, ?Path)
%! file_name_extension(?Base, ?Extension, ?Path)
%! is_absolute_file_name(+Path)
%  Take paths apart and join them.
file_base_name(Path, Name) :- steps(Path, Steps), ( last(Steps, Last) -> Name = Last ; atom_string(Own, Path), Name = Own ).

file_directory_name(Path, Directory) :-
    steps(Path, Steps), ( append(Front, [_], Steps) -> true ; Front = [] ), atomic_list_concat(Front, /, Joined),
    (   is_absolute_file_name(Path) -> atom_concat(/, Joined, Directory) ; Front == [] -> Directory = '.' ; Directory = Joined ).

directory_file_path(Directory, Name, Path) :-
    (   ( var(Directory) ; var(Name) ) -> file_directory_name(Path, Directory), file_base_name(Path, Name)
    ;   ( is_absolute_file_name(Name) ; Directory == '.' ) -> atom_string(Path, Name)
    ;   sub_atom(Directory, _, 1, 0, /) -> atom_concat(Directory, Name, Path)
    ;   atomic_list_concat([Directory, /, Name], Path)
    ).

file_name_extension(Base, Extension, Path) :-
    (   nonvar(Extension) -> ( atom_concat('.', Plain, Extension) -> true ; atom_string(Plain, Extension) ) ; Plain = Extension ),
    (   nonvar(Path)
    ->  atomic_list_concat(Parts, '.', Path),
        (   append([First|Front], [Last], Parts), \+ sub_atom(Last, _, _, _, /) -> Plain = Last, atomic_list_concat([First|Front], '.', Base)
        ;   Plain = '', atom_string(Base, Path)
        )
    ;   ( Plain == '' ; file_name_extension(_, Plain, Base) ) -> atom_string(Path, Base)
    ;   atomic_list_concat([Base, '.', Plain], Path)
    ).

is_absolute_file_name(Path) :- sub_atom(Path, 0, 1, _, /).

steps(Path, Steps) :- atomic_list_concat(Parts, /, Path), exclude(==(''), Parts, Steps).

%! absolute_file_name(+Path, -Absolute)
%! absolute_file_name(+Path, -Absolute, +Options)
%  The path from the root, without . and .. in it. Options: relative_to(Directory), extensions(List), file_type(prolog or
%  directory), access(Mode) and file_errors(fail).
absolute_file_name(Path, Absolute) :- absolute_file_name(Path, Absolute, []).

absolute_file_name(Path, Absolute, Options) :-
    working_directory(Here, Here), option(relative_to(Given), Options, Here), directory_file_path(Here, Given, Place),
    (   exists_file(Place) -> file_directory_name(Place, Start) ; Start = Place ),
    directory_file_path(Start, Path, Whole), steps(Whole, Steps), foldl(walked, Steps, [], Backwards), reverse(Backwards, Kept),
    atomic_list_concat(Kept, /, Joined), atom_concat(/, Joined, Base),
    (   option(file_type(prolog), Options) -> Usual = [pl, ''] ; Usual = [''] ),
    option(extensions(Extensions), Options, Usual), option(access(Mode), Options, none),
    (   member(Extension, Extensions), file_name_extension(Base, Extension, Found), access_file(Found, Mode),
        ( option(file_type(directory), Options) -> exists_directory(Found) ; true )
    ->  Absolute = Found
    ;   \+ option(file_errors(fail), Options), existence_error(source_sink, Path)
    ).

walked(Step, Before, After) :-
    (   Step == '.' -> After = Before ; Step \== '..' -> After = [Step|Before] ; Before = [_|Outer] -> After = Outer ; After = [] ).

%! access_file(+File, +Mode)
%  The file can be used so. Modes: none, exist, read, write, append and execute.
access_file(File, Mode) :-
    must_be(oneof([none, exist, read, write, append, execute]), Mode),
    (   Mode == none -> true
    ;   \+ memberchk(Mode, [write, append]) -> '$permits'(File, Mode)
    ;   '$permits'(File, exist) -> '$permits'(File, write)
    ;   file_directory_name(File, Directory), '$permits'(Directory, write)
    ).

%! working_directory(-Old, +New)
%! chdir(+New)
%  Gives the current directory, and changes it.
working_directory(Old, New) :- '$current_directory'(Old), ( New == Old -> true ; '$change_directory'(New) ).
chdir(New) :- working_directory(_, New).

%! tmp_file(+Base, -File)
%! tmp_file_stream(+Kind, -File, -Stream)
%  A new name for a file that is deleted when the run ends; and such a file, open for writing text, utf8 or binary.
tmp_file_stream(Kind, File, Stream) :-
    must_be(oneof([text, utf8, binary]), Kind), tmp_file(stream, File), ( Kind == binary -> Type = binary ; Type = text ), open(File, write, Stream, [type(Type)]).
