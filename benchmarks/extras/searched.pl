%% briefings: as a test of the finished plan, which prunes nothing
plan_constraint(briefings, Plan) :-
    findall(Base-Date-T,
            ( pairing(P,Base,_,_), selected(Plan, P, X), X == 1, once(pairing_job(P,1,J)),
              job(J,_,_,deptime(Date,H,M),_,_,_,_), T is H*60 + M ),
            Reports),
    msort(Reports, InOrder),
    \+ ( nextto(Day-T, Day-U, InOrder), U - T < 45 ).

%% contracts: as reified constraints
plan_constraint(contracts, Plan) :-
    findall(Date, stay(_,Date,_), All), sort(All, Dates), maplist(few_cities(Plan), Dates).
few_cities(Plan, Date) :-
    setof(A, P^stay(P,Date,A), Cities), maplist(in_use(Plan, Date), Cities, Used),
    parameter(most_cities, Most), sum(Used, #=<, Most).
in_use(Plan, Date, A, Used) :- plan_total(Plan, stays_at(Date, A), N), Used #<==> N #> 0.
stays_at(Date, A, P, 1) :- stay(P, Date, A).
stay(P, Date, A) :-
    pairing(P,Base,_,_), pairing_job(P,_,J), job(J,A,_,deptime(Date,_,_),_,_,_,_), A \== Base.
