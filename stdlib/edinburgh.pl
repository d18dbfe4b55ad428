% Input and output as Prologs had it before ISO.
:- module(edinburgh, [see/1, seeing/1, seen/0, tell/1, append/1, telling/1, told/0, get0/1, get0/2, get/1, get/2, put/1, put/2,
    skip/1, skip/2, display/1, display/2]).
:- dynamic opened/3, earlier/2.

%! see(+File)
%! seeing(-Stream)
%! seen
%  Read from a file, which is opened unless it is open, or from user; and close it, to go on with the input before.
see(File) :- stream_for(File, read, Stream), current_input(Old), set_input(Stream), remember(Old, Stream).
seeing(Stream) :- current_input(Own), ( stream_property(Own, alias(user_input)) -> Stream = user ; Stream = Own ).
seen :- current_input(Stream), leave(Stream, set_input).

%! tell(+File)
%! append(+File)
%! telling(-Stream)
%! told
%  The same for output. append/1 writes after what the file has.
tell(File) :- write_to(File, write).
append(File) :- write_to(File, append).
telling(Stream) :- current_output(Own), ( stream_property(Own, alias(user_output)) -> Stream = user ; Stream = Own ).
told :- current_output(Stream), leave(Stream, set_output).

write_to(File, Mode) :- stream_for(File, Mode, Stream), current_output(Old), set_output(Stream), remember(Old, Stream).

stream_for(File, Mode, Stream) :-
    must_be(nonvar, File), ( Mode == read -> Standard = user_input ; Standard = user_output ),
    (   File == user -> Stream = Standard
    ;   is_stream(File) -> Stream = File
    ;   opened(File, Standard, Known), is_stream(Known) -> Stream = Known
    ;   open(File, Mode, Stream), assertz(opened(File, Standard, Stream))
    ).

remember(Old, Stream) :- ( Old == Stream -> true ; retractall(earlier(Stream, _)), assertz(earlier(Stream, Old)) ).

leave(Stream, Set) :-
    retractall(opened(_, _, Stream)), close(Stream), ( retract(earlier(Stream, Old)), is_stream(Old) -> call(Set, Old) ; true ).

%! get0(-Code)
%! get(-Code)
%! skip(+Char)
%! put(+Char)
%! display(+Term)
%  Read a code, the next that is no white space, or up to this one; write a character or a code; write without operators.
%  Each also takes a stream first.
get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).
get(Code) :- current_input(Stream), get(Stream, Code).
get(Stream, Code) :- get_code(Stream, Next), ( between(0, 32, Next) -> get(Stream, Code) ; Code = Next ).
skip(Char) :- current_input(Stream), skip(Stream, Char).
skip(Stream, Char) :- code_of(Char, Code), read_string(Stream, [Code], "", _, _).
put(Char) :- code_of(Char, Code), put_code(Code).
put(Stream, Char) :- code_of(Char, Code), put_code(Stream, Code).
display(Term) :- write_term(Term, [ignore_ops(true)]).
display(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true)]).

code_of(Char, Code) :- ( atom(Char) -> char_code(Char, Code) ; Code is Char ).
