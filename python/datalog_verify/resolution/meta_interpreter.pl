% Prints SWI-Prolog's answers to a goal of a pure program, each with the choices that led to it,
% for `datalog-verify solve PROGRAM GOAL --answers FILE` to check.
%
%     swipl meta_interpreter.pl -- PROGRAM GOAL [MOST_ANSWERS] > FILE
%
% It searches as Prolog does: depth first, and with no occurs check.

:- initialization(main, main).
:- dynamic numbered/3.

prove(true) --> !.
prove(A = B) --> !, { A = B }.
prove((A, B)) --> !, prove(A), prove(B).
prove((A ; B)) --> !, ( [left], prove(A) ; [right], prove(B) ).
prove(Atom) --> { numbered(Atom, Body, Number) }, [Number], prove(Body).

main([Program, Text]) :-
    !, main([Program, Text, '200']).
main([Program, Text, Most]) :-
    atom_number(Most, Limit), !,
    read_file_to_terms(Program, Terms, [encoding(utf8), bom(true)]),
    foldl(store, Terms, 1, _),
    term_string(Query, Text, [variable_names(Bindings)]),
    ( Query = (?- Goal) -> true ; Goal = Query ),
    set_stream(user_output, encoding(utf8)),
    forall(call_nth(limit(Limit, prove(Goal, Choices, [])), Count),
           ( print_answer(Bindings, Choices), warn_at(Limit, Count) )).
main(_) :-
    format(user_error, "usage: swipl meta_interpreter.pl -- PROGRAM GOAL [MOST_ANSWERS]~n", []),
    halt(2).

store((:- _), Number, Number) :- !.
store((?- _), Number, Number) :- !.
store(Clause, Number, Next) :-
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    assertz(numbered(Head, Body, Number)),
    Next is Number + 1.

print_answer(Bindings, Choices) :-
    ( acyclic_term(Bindings) -> Shown = Bindings ; Shown = cyclic ),
    write_term(answer(Shown, Choices),
               [quoted(true), quote_non_ascii(true), ignore_ops(true), fullstop(true), nl(true)]).

warn_at(Limit, Limit) :-
    !, format(user_error, "stopped at ~d answers; there may be more~n", [Limit]).
warn_at(_, _).
