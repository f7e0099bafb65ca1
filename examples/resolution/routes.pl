% The first clause is left recursive, so a depth-first search never gets past it.

route(From, To) :- route(From, Via), train(Via, To).
route(From, To) :- train(From, To).

train('Le Havre', 'Rouen').
train('Rouen', 'Paris').
train('Paris', 'Lyon').
train('Lyon', 'Paris').
