:- module(debug, [debug/1, nodebug/1, debugging/1, debug/3, style_check/1, debugging/2, list_debug_topics/0]).

%! debug(+Topic)
%! nodebug(+Topic)
%! debugging(+Topic)
%! debugging(?Topic, ?IsOn)
%! list_debug_topics
%  Turn the messages on a topic on and off, and ask whether they are on.
debug(Topic) :- topics(Topics), nb_setval('$debug_topics', [Topic|Topics]).
nodebug(Topic) :- topics(Topics), delete(Topics, Topic, Others), nb_setval('$debug_topics', Others).
debugging(Topic) :- topics(Topics), memberchk(Topic, Topics).
debugging(Topic, IsOn) :- ( var(Topic) -> topics(Topics), member(Topic, Topics), IsOn = true ; debugging(Topic) -> IsOn = true ; IsOn = false ).
list_debug_topics :- topics(Topics), sort(Topics, Sorted), maplist(writeln, Sorted).

topics(Topics) :- ( nb_current('$debug_topics', Known) -> Topics = Known ; Topics = [] ).

%! debug(+Topic, +Template, +Arguments)
%  Prints a line to standard error, as format/2 would, if the topic is on.
debug(Topic, Template, Arguments) :-
    (   \+ debugging(Topic) -> true ; format(string(Text), Template, Arguments), format(user_error, "~N% ~w~n", [Text]) ).

%! style_check(+Change)
%  -singleton and -discontiguous turn these warnings off for the rest of the file, and + turns them on.
style_check(Change) :-
    must_be(nonvar, Change),
    (   is_list(Change) -> maplist(style_check, Change)
    ;   Change =.. [Sign, Name], memberchk(Sign-Value, [(+)-true, (-)-false]), atom(Name) -> '$warn_of'(Name, Value)
    ;   domain_error(style_change, Change)
    ).
