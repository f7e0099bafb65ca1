% Joining and permuting lists.

append([], Back, Back).
append([X|Front], Back, [X|Joined]) :- append(Front, Back, Joined).

select(X, [X|Rest], Rest).
select(X, [Y|Items], [Y|Rest]) :- select(X, Items, Rest).

permutation([], []).
permutation(Items, [X|Permuted]) :- select(X, Items, Rest), permutation(Rest, Permuted).

% A difference list is empty if its two ends are the same. With no occurs check, Prolog finds
% that [a|End] - End is empty.
empty(End - End).
