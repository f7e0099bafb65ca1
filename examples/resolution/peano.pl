% Arithmetic on the numerals 0, s(0), s(s(0)), ...

natural(0).
natural(s(N)) :- natural(N).

add(0, N, N).
add(s(M), N, s(Sum)) :- add(M, N, Sum).

multiply(0, _, 0).
multiply(s(M), N, Product) :- multiply(M, N, Part), add(N, Part, Product).

factorial(0, s(0)).
factorial(s(N), Product) :- factorial(N, Part), multiply(s(N), Part, Product).
