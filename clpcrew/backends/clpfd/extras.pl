% A modeller's files: their clauses, how each is posted, and their verdict on what is given.
% It is a part of driver.pl.

:- dynamic posting/2.

hook(0, job_constraint(_, _)).
hook(1, pairing_constraint(_, _)).
hook(2, plan_constraint(_, _)).

objective(0, job_objective(_, _, _, _)).
objective(1, pairing_objective(_, _, _, _)).
objective(2, plan_objective(_, _, _, _)).

hook_clause(File, Phase, Clause)      :- hook(Phase, Head), clause_of(File, Head, Clause).
objective_clause(File, Phase, Clause) :- objective(Phase, Head), clause_of(File, Head, Clause).

% The clauses of a file, and of any file that it loads.
clause_of(File, Head, Clause) :-
    clause(user:Head, _, Clause), clause_property(Clause, source(Source)),
    once(loaded_by(Source, File)).

loaded_by(File, File).
loaded_by(Source, File) :-
    source_file_property(Source, load_context(_, Parent:_, _)), Parent \== Source,
    loaded_by(Parent, File).

hooked_phases(Extras, Phases) :-
    findall(Phase, ( member(File, Extras), hook_clause(File, Phase, _) ), Phases).

weighed_phases(Extras, Phases) :-
    findall(Phase, ( member(File, Extras), objective_clause(File, Phase, _) ), Phases).

blame(Clause, Cause) :-
    clause_property(Clause, file(File)), clause_property(Clause, line_count(Line)),
    throw(fault(File, Line, Cause)).

% An error while a constraint is posted is laid at that constraint's clause.
:- multifile user:constraint_error/2.
user:constraint_error(Clause, error(Formal, Context)) :-
    Formal \= resource_error(_),
    explained(error(Formal, Context), Cause),
    blame(Clause, Cause).

% The libraries compile a lambda apart from its clause, so that it no longer sees the job or the
% plan. Under another name it is copied when it is called, with the values that it has by then.
:- multifile user:term_expansion/2.
user:term_expansion((Head :- Body), (Head :- Kept)) :-
    loading, prolog_load_context(module, user), lambdas_kept(Body, Kept), Kept \== Body.

lambdas_kept(Term, Kept) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        lambdas_in(Arguments, Inner),
        ( Name == (>>), Arguments = [First|_], ( is_list(First) ; subsumes_term(_/[_|_], First) )
        -> compound_name_arguments(Kept, '$lambda', Inner)
        ;  compound_name_arguments(Kept, Name, Inner)
        )
    ;   Kept = Term
    ).

lambdas_in([], []).
lambdas_in([Term|Terms], [Kept|More]) :- lambdas_kept(Term, Kept), lambdas_in(Terms, More).

:- forall(( between(2, 8, N), length(Arguments, N), Head =.. ['$lambda'|Arguments], Body =.. [>>|Arguments] ),
          assertz(( user:Head :- user:call(Body) ))).

% Clauses as JSON

own_source(Extras, Source) :-
    loaded(Source), once(( member(File, Extras), loaded_by(Source, File) )),
    \+ ( source_file_property(Source, module(_)), \+ memberchk(Source, Extras) ).

extra_clause(Extras, Codes) :-
    setof(Name/Arity, Source^Head^( own_source(Extras, Source), source_file(user:Head, Source),
                                    functor(Head, Name, Arity) ), Predicates),
    member(Name/Arity, Predicates), functor(Head, Name, Arity),
    clause(user:Head, Body, Clause),
    clause_property(Clause, source(Source)), own_source(Extras, Source),
    \+ ( hook(_, Head), arg(1, Head, Label), ground(Label), user:relaxed(Label) ),
    clause_property(Clause, file(File)), clause_property(Clause, line_count(Line)),
    clause_json(File, Line, Head, Body, Codes).

% A file that is only read, never loaded.
written_clause(File, Codes) :-
    read_file_to_terms(File, Terms, [module(driver)]), member(Term, Terms),
    ( Term = (Head :- Body) -> true ; Head = Term, Body = true ),
    clause_json(File, 0, Head, Body, Codes).

% The answers of a goal that reads only facts, or `none` if it raises, or they do not end.
own_answer(Goal, Answer, Most, Codes) :-
    Over is Most + 1,
    catch(call_with_inference_limit(findall(Answer, limit(Over, user:Goal), Found), 3_000_000, End),
          error(_, _), End = inference_limit_exceeded),
    (   End \== inference_limit_exceeded, length(Found, N), N =< Most, term_attvars(Found, [])
    ->  member(Head, Found)
    ;   Head = none
    ),
    clause_json('', 0, Head, true, Codes).

clause_json(File, Line, Head, Body, Codes) :-
    term_variables(Head-Body, Variables), atom_string(File, Name),
    with_output_to(codes(Codes), ( write('['), json(Name, []), format(",~d,", [Line]),
                                   json(Head, Variables), write(','), json(Body, Variables),
                                   write(']') )).

json(X, Vs) :- var(X), !, once(( nth0(N, Vs, V), V == X )), format("[\"variable\",~d]", [N]).
json(X, _)  :- integer(X), !, write(X).
json(X, _)  :- string(X), !, string_codes(X, Cs), write('"'), maplist(json_code, Cs), write('"').
json(X, Vs) :- is_list(X), !, json_array("list", X, Vs).
json(X, Vs) :- compound(X), !,
    compound_name_arguments(X, Name, Args), term_text(Name, Text), json_array("term", [Text|Args], Vs).
json(X, Vs) :- number(X), !, term_text(X, Text), json_array("term", ["$real", Text], Vs).
json(X, Vs) :- term_text(X, Text), json_array("term", [Text], Vs).

term_text(X, Text) :- format(string(Text), "~w", [X]).

json_array(Kind, Members, Vs) :-
    format("[\"~w\"", [Kind]), forall(member(X, Members), ( write(','), json(X, Vs) )), write(']').

json_code(Code) :- ( memberchk(Code, `"\\`) -> put_code(92) ; true ), put_code(Code).

% Which of these, counting from 0, cannot be called.
undefined(Predicates, Numbers) :-
    findall(N, ( nth0(N, Predicates, Name/Arity), functor(Head, Name, Arity),
                 \+ predicate_property(user:Head, visible) ), Numbers).

% Posting

% A test such as \+ or -> would settle on a guess while the model is open. A clause
% that puts the model under one waits until everything is chosen.
note_late_clauses(Extras) :-
    retractall(posting(_, _)),
    forall(( member(File, Extras), ( hook_clause(File, _, Clause) ; objective_clause(File, _, Clause) ),
             clause(user:_, Body, Clause) ),
           (   reaches(Extras, Body, Goal), commits(Extras, Goal)
           ->  assertz(posting(Clause, late))
           ;   assertz(posting(Clause, early))
           )).

commits(Extras, Goal) :- tested(Goal, Test), reaches(Extras, Test, Inner), of_the_model(Inner).
commits(Extras, (A, B)) :-
    % What the model gives is not known yet, so only a constraint may read it.
    conjunct((A, B), Giver), gives(Giver, Value), var(Value),
    conjunct((A, B), Reader), Reader \== Giver, contains_var(Value, Reader),
    once(( reaches(Extras, Reader, Test), needs_a_value(Test) )).

conjunct(Goal, Part) :-
    ( nonvar(Goal), Goal = (A, B) -> ( conjunct(A, Part) ; conjunct(B, Part) ) ; Part = Goal ).

gives(Goal, Value) :-
    compound(Goal), functor(Goal, Name, N),
    memberchk(Name/N, [total/3, cell/4, plan_total/3, selected/3, uncovered/3]), arg(N, Goal, Value).

needs_a_value(Goal) :-
    functor(Goal, Name, 2), memberchk(Name, [is, <, >, =<, >=, =:=, =\=, ==, \==, \=, memberchk]).

tested(Goal, Test) :-
    memberchk(Goal, [\+ Test, not(Test), once(Test), ignore(Test), (Test -> _), if(Test, _)]).
tested(Goal, Goal) :-
    functor(Goal, Name, _), memberchk(Name, [forall, findall, aggregate_all, bagof, setof, include, exclude, >>, '$lambda']).
tested((A, B), (A, Before)) :- before_a_cut(B, Before).

before_a_cut(Goal, Before) :-
    nonvar(Goal),
    (   ( Goal == ! ; Goal = (Cut, _), Cut == ! ) -> Before = true
    ;   Goal = (A, B), before_a_cut(B, More), Before = (A, More)
    ).

of_the_model(Goal) :-
    functor(Goal, Name, _),
    (   sub_atom(Name, 0, _, _, '#') -> true
    ;   memberchk(Name, [total, cell, grid, length_between, never, never_first, never_last, never_both,
                         never_adjacent, plan_total, selected, uncovered, in, ins, sum, scalar_product])
    ).

% Each callable term within Body, or within the modeller's predicates that it names.
reaches(Extras, Body, Goal) :- reached(Extras, [Body], [], Bodies), member(B, Bodies), callable_in(B, Goal).

reached(_, [], _, []).
reached(Extras, [Body|Waiting], Seen, [Body|Bodies]) :-
    findall(Name, ( callable_in(Body, Goal), functor(Goal, Name, _), \+ memberchk(Name, Seen) ), Found),
    sort(Found, Names),
    findall(Inner, ( member(Name, Names), atom(Name), current_predicate(user:Name/N), functor(Head, Name, N),
                     source_file(user:Head, Source), own_source(Extras, Source),
                     clause(user:Head, Inner), Inner \== true ), More),
    append(Waiting, More, Next), append(Names, Seen, Seen1),
    reached(Extras, Next, Seen1, Bodies).

callable_in(Body, Goal) :- sub_term(Goal, Body), callable(Goal).

% Any other is posted at once, and each of its solutions is searched.
:- multifile user:posted_as/4.
user:posted_as(Clause, Model, Body, driver:posted(When, Model, Body, Clause)) :- posting(Clause, When).

posted(_, _, _, Clause) :- omitted(Clause), !.
posted(early, Model, Body, _) :-
    user:Body, term_variables(Body, Open), when(ground(Model), \+ \+ settled(Open)).
posted(late, Model, Body, Clause) :-
    when(ground(Model), \+ \+ user:post_one(Model, posting(Model, driver:holds(Body), Clause))).

omitted(Clause) :-
    user:omitted(File, Line),
    clause_property(Clause, file(File)), clause_property(Clause, line_count(Line)).

holds(Body) :- user:Body, term_variables(Body, Open), settled(Open).

% Variables of the modeller's own may be left open. Some values of them must do.
settled(Open) :- include(finite, Open, Finite), label(Finite).

finite(V) :- fd_var(V), fd_size(V, Size), integer(Size).

% Judging

% For each list of Day-Key, a list of the constraints that it breaks and what it weighs.
findings(Phase, Extras, Candidates, Findings) :-
    judged_clauses(Phase, Extras, Clauses),
    maplist(sequence_finding(Phase, Clauses), Candidates, Findings).

plan_finding(Extras, Finding) :-
    judged_clauses(2, Extras, Clauses),
    findall(P-X, ( user:column(P, _), ( user:fixed(P) -> X = 1 ; X = 0 ) ), Columns),
    findall(L-X, ( user:row(L), ( user:covers(P, L), user:fixed(P) -> X = 0 ; X = 1 ) ), Uncovered),
    finding(Clauses, plan(Columns, Uncovered, []), Finding).

judged_clauses(Phase, Extras, Clauses) :-
    findall(Clause, ( member(File, Extras),
                      ( hook_clause(File, Phase, Clause) ; objective_clause(File, Phase, Clause) ),
                      \+ ( clause(user:Head, _, Clause), arg(1, Head, Name), ground(Name), user:relaxed(Name) ) ),
            Clauses).

judged_names(Phase, Extras, Codes) :-
    judged_clauses(Phase, Extras, Clauses), member(Clause, Clauses),
    clause(user:Head, _, Clause), clause_property(Clause, file(File)),
    clause_property(Clause, line_count(Line)), clause_json(File, Line, Head, true, Codes).

sequence_finding(Phase, Clauses, Cells, Finding) :-
    (   maplist(cell_item(Phase), Cells, Items)
    ->  Items = [item(_,_,Base,_,_,_,_)|_], b_setval(home, Base),
        user:given(Items, Seq),
        finding(Clauses, Seq, Finding)
    ;   findall([1, 0], member(_, Clauses), Finding)  % It is off the grid, so the rules forbid it.
    ).

cell_item(0, Day-Key, Item) :- Item = item(_,_,_,_,Day,Key,_), once(user:leg_item(Item)).
cell_item(1, Day-Key, Item) :- Item = item(_,_,_,_,Day,Key,_), once(user:job_item(Key, Item)).

% [Holds, Weight] for each clause. An objective on a job or a pairing that fails weighs nothing.
finding(Clauses, Model, Finding) :- maplist(outcome(Model), Clauses, Finding).

outcome(Model, Clause, Outcome) :-
    clause(user:Head, Body, Clause),
    ( Head =.. [_, _, Argument] -> Weight = 0 ; Head =.. [_, _, _, Argument, Weight] ),
    (   findall(Weight, once(user:post_one(Model, posting(Argument, driver:holds(Body), Clause))), [W])
    ->  ( integer(W) -> Outcome = [1, W] ; blame(Clause, 'this objective gives no whole number') )
    ;   objective(Phase, Head), Phase < 2 -> Outcome = [1, 0]
    ;   Outcome = [0, 0]
    ).

% Ranking

% Plans by their levels, as [Values, Selected]. The levels are digits of one large number.
% Floor and Ceiling are none, or values: a plan is above the one, and not above the other.
ranked_plan(Extras, Priorities, Floor, Ceiling, Every, Hasty, [Values, Selected]) :-
    findall(P-X, ( user:column(P, _), ( user:fixed(P) -> X = 1 ; true ) ), Pairs),
    map_list_to_pairs(promise, Pairs, Keyed),
    keysort(Keyed, InOrder), pairs_values(InOrder, Columns),
    user:plan_model(Columns, Plan),
    findall(Clause, ( member(File, Extras), objective_clause(File, 2, Clause) ), Clauses),
    maplist(posted_objective(Plan), Clauses, Own),
    maplist(level_value(Plan, Own), Priorities, Values),
    as_one(Values, Cost),
    ( Floor == none -> true ; as_one(Floor, Least), Cost #> Least ),
    ( Ceiling == none -> length(Values, N), Most is 1 << (48*N) ; as_one(Ceiling, Most) ),
    Cost #=< Most,
    measure(Plan),
    limited(Counted),
    (   Hasty == true, posting(_, late), late_clauses_hold(Plan)
    ->  Step = driver:hasty_step(Counted, Plan, tested(0))
    ;   Step = Counted
    ),
    ( Every == true -> Gain = none ; Gain = 1 ),
    user:cheaper(Plan, Cost, Most, Gain, Step, Selected),
    once(label(Values)).

promise(P-_, Hinted-Weight) :-
    ( user:hinted(P) -> Hinted = 0 ; Hinted = 1 ),
    ( user:level_weight(0, P, W) -> Weight = W ; Weight = 0 ).

% A late clause prunes nothing. But if the fixed pairings alone keep it, it is likely to be one
% that more pairings only make worse, so each partial plan is put to it as if it were whole.
hasty_step(Counted, Plan, Tested) :-
    call(Counted),
    Plan = plan(Columns, _, _),
    aggregate_all(count, ( member(_-X, Columns), X == 1 ), Count),
    ( Tested = tested(Count) -> true ; late_clauses_hold(Plan), setarg(1, Tested, Count) ).

late_clauses_hold(plan(Columns, Uncovered, _)) :-
    maplist(or_else(0), Columns, Chosen), maplist(or_else(1), Uncovered, Left),
    forall(( posting(Clause, late), clause(user:plan_constraint(_, _), _, Clause), \+ omitted(Clause) ),
           outcome(plan(Chosen, Left, []), Clause, [1, _])).

or_else(Default, Key-X, Key-Y) :- ( var(X) -> Y = Default ; Y = X ).

posted_objective(Plan, Clause, Priority-Weight) :-
    clause(user:Head, Body, Clause), Head = plan_objective(_, Priority, Argument, Given),
    Weight in -1000000000000..1000000000000,
    (   posting(Clause, late)
    ->  when(ground(Plan), ( outcome(Plan, Clause, [1, Weight]) ))
    ;   user:post_one(Plan, posting(Argument, ( Body, clpfd:(Weight #= Given) ), Clause))
    ).

level_value(Plan, Own, Priority, Value) :-
    Plan = plan(_, Uncovered, _),
    user:plan_total(Plan, level_weight(Priority), Paid),
    user:weighted_sum(Uncovered, level_penalty(Priority), Penalties),
    convlist(weight_at(Priority), Own, Weights),
    sum([Paid, Penalties|Weights], #=, Value).

weight_at(Priority, Priority-Weight, Weight).

as_one(Values, Number) :- foldl(next_digit, Values, 0, Number).

next_digit(Digit, Number0, Number) :- Base is 1 << 48, Number #= Number0 * Base + Digit.
