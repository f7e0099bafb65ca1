:- table path/2.

path(X, Y) :- edge(X, Y).
path(X, Z) :- path(X, Y), edge(Y, Z).

edge(a, b).
edge(b, c).
edge(c, d).
