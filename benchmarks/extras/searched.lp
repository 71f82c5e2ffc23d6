%% briefings: no two crews of a base report for their pairings within 45 minutes
report(P,Base,Date,H*60+M) :-
    selected(P), pairing(P,Base,_,_), pairing_job(P,1,J), job(J,_,_,deptime(Date,H,M),_,_,_,_).
violates(briefings) :- report(P,B,D,T), report(Q,B,D,U), P < Q, |T - U| < 45.

%% contracts: on no date do crews stay at hotels in more than so many cities
stay(Date,A) :-
    selected(P), pairing(P,Base,_,_), pairing_job(P,_,J), job(J,A,_,deptime(Date,_,_),_,_,_,_), A != Base.
violates(contracts) :- stay(Date,_), #count { A : stay(Date,A) } > most_cities.

%% hotel_list: no base's crews stay at hotels in more than so many cities
hotel(Base,A) :- selected(P), pairing(P,Base,_,_), pairing_job(P,_,J), job(J,A,_,_,_,_,_,_), A != Base.
violates(hotel_list) :- base(Base), #count { A : hotel(Base,A) } > most_hotels.
