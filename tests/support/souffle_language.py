"""Random rules with Soufflé's functors, aggregates and constructed values."""

TYPES = """
.type P = [a: number, s: symbol]
.type L = [head: number, tail: L]
.type T = Leaf {} | One {s: symbol} | Two {p: P, t: T}
.decl e, g(a: number, b: number)
.decl t(a: number, b: number, c: number)
.decl n(a: number)
.decl u(a: unsigned)
.decl s(a: symbol)
.decl pair(a: P)
.decl list(a: L)
.decl tree(a: T)
.input pair, list, tree
"""
NUMBERS = [0, 1, -1, 2, 3, -7, 31, 32, 64, 65, 2**31 - 1, -(2**31), 2**63 - 1, -(2**63)]
SYMBOLS = ["", "a", "ab", "bab", "12", "-3", "é", "a b"]
INFIX = ["+", "-", "*", "band", "bor", "bxor", "bshl", "bshr", "bshru", "land", "lor", "lxor"]

RECORD_RULES = [
    "o(a: number, b: symbol)\no(a, b) :- pair([a, b]).",
    "o(p: P)\no([a + 1, cat(b, b)]) :- pair(p), p = [a, b].",
    'o(p: P)\no(p) :- pair(p), p != nil, !pair([1, "a"]).',
    "o(l: L, n: number)\no(l, 0) :- list(l).\no(t, n + 1) :- o([_, t], n).",
    "o(l: L)\no([x, l]) :- list(l), e(x, _), !list([x, l]).",
    "o(t: T)\no(t) :- tree(t).\no(t) :- o($Two(_, t)).",
    "o(t: T, p: P)\no($Two(p, $One(s)), p) :- pair(p), tree($One(s)).",
    "o(s: symbol)\no(s) :- tree(t), (t = $One(s); t = $Two([_, s], _)).",
    "o(n: number)\no(count : { tree(t), t != $Leaf() }).",
    "o(a: number)\no(a) :- e(x, y), [x, [a, y]] = [y, [x + 1, x]].",
]


def random_facts(random, bits):
    """The facts that the program holds, and the files of the others."""
    fitting = [each for each in NUMBERS if -(2 ** (bits - 1)) <= each < 2 ** (bits - 1)]
    lines = [f"n({each})." for each in random.sample(fitting, 4)]
    lines += [f"u({each % 2**bits})." for each in random.sample(fitting, 4)]
    lines += [f's("{each}").' for each in random.sample(SYMBOLS, 4)]
    for name, arity in (("e", 2), ("g", 2), ("t", 3)):
        for _ in range(random.randint(2, 9)):
            lines.append(f"{name}({', '.join(str(random.randint(0, 3)) for _ in range(arity))}).")

    def pair():
        symbol = random.choice(["a", " b", '"c,d"', '"e\\\\f"', "g h "])
        return random.choice(["nil", *[f"[{random.randint(0, 2)},{symbol}]"] * 4])

    def listed():
        return random.choice(["nil", f"[ {random.randint(-1, 2)} , nil]", f"[1, [{bits}, nil]]"])

    def tree(depth=2):
        two = f"$Two({pair()}, {tree(depth - 1)})" if depth else "$Leaf"
        return random.choice(["$Leaf", "$One(a)", '$One("b")', two, two])

    makers = {"pair": pair, "list": listed, "tree": tree}
    files = {f"{n}.facts": "".join(f"{make()}\n" for _ in range(4)) for n, make in makers.items()}
    return "\n".join(lines), files


def functor_rule(random):
    def term(kind, depth):
        if depth == 0:
            constants = {"number": ["1", "-2", "5"], "unsigned": ["1u", "6u"], "symbol": ['"b"']}
            return random.choice([kind[0]] * 3 + constants[kind])

        def part(of=kind):
            return term(of, random.randrange(depth))

        forms = [lambda: f"{random.choice(['min', 'max'])}({part()}, {part()})"]
        if kind == "symbol":
            forms += [
                lambda: f"cat({part()}, {part()})",
                lambda: f"({part()} + {part()})",
                lambda: f"substr({part()}, {part('number')}, {part('number')})",
                lambda: f"to_string({part(random.choice(['number', 'unsigned']))})",
            ]
            return random.choice(forms)()
        other = "unsigned" if kind == "number" else "number"
        forms += [lambda: f"({part()} {random.choice(INFIX)} {part()})"] * 5
        forms += [
            lambda: f"{part()} {random.choice(INFIX)} {part()}",
            lambda: f"({part()} {random.choice('/%')} 3)",
            lambda: f"{random.choice(['bnot', 'lnot'])} {part()}",
            lambda: f"(({part()} % 9) ^ {random.choice(['2', '0', f'({part()} band 7)'])})",
            lambda: random.choice([f"to_{kind}({other[0]})", f"as({other[0]}, {kind})"]),
            lambda: f"to_{kind}(to_string({kind[0]}))",
            lambda: f"range({part()} % 4, {part()} % 5{random.choice(['', ', 2', ', 3'])})",
        ]
        if kind == "number":
            forms += [lambda: f"strlen({part('symbol')})", lambda: f"range({part()} % 7, -3, -2)"]
        return random.choice(forms)()

    kind = random.choice(["number", "number", "unsigned", "symbol"])
    tests = ["true", f"{term(kind, 1)} <= {term(kind, 1)}", f"!contains({term('symbol', 0)}, s)"]
    head = f"o(n, u, s, {term(kind, 3)})"
    columns = f"n: number, u: unsigned, s: symbol, value: {kind}"
    return f"o({columns})\n{head} :- n(n), u(u), s(s), {random.choice(tests)}."


def aggregate_rule(random):
    def atom(names):
        name = random.choice("egt")
        terms = [random.choice([*names, *names, "_", "_", "1"]) for _ in range(2 + (name == "t"))]
        return f"{name}({', '.join(terms)})", [each for each in terms if each.isalpha()]

    def aggregate(outer, depth):
        atoms = [atom("abxy") for _ in range(random.choice([1, 1, 2]))]
        goals, bound = [text for text, _ in atoms], [n for _, names in atoms for n in names]
        known = bound + outer or ["1"]
        one, other = random.choice(known), random.choice(known)
        extras = [f"{one} < {other}", f"!e({one}, 2)", f"z = {one} + 1", f"{one} != 1"]
        extras += [f"{one} = {other}", f"{one} = 1", f"{one} = {other} + {other}"]
        extras += [f"z = range(0, {one})"] * (one in bound)
        extras += [f"{one} <= {aggregate(bound, depth - 1)}"] * 2 if depth else []
        goals += random.sample(extras, random.choice([0, 0, 1]))
        function = random.choice(["count", "sum", "min", "max"] if bound else ["count"])
        value = "" if function == "count" else random.choice(bound)
        value += random.choice(["", "", "", " * 2"]) if value else ""
        return f"{function} {value} : {{ {', '.join(goals)} }}"

    if random.random() < 0.2:
        value, outer = random.choice(["min", "max"]), random.choice(["", "e(a, _), "])
        body = random.choice(["t(a, b, x)", "t(a, _, x), g(x, b)", "e(a, x), g(_, b), x != b"])
        rule = f"o(a, b, m) :- {outer}m = {value} x : {{ {body} }}."
    else:
        outer, bound = atom("ab")
        second = random.choice(["0", "0", aggregate(bound, 0)])
        value = random.choice(bound or "1")
        outer += random.choice(["", "", f", y = {value}", f", x = {value} + 1"])
        rule = f"o({random.choice(bound or '0')}, m, k) :- {outer}, "
        rule += f"m = {aggregate(bound, 1)}, k = {second}."
    return f"o(a: number, b: number, c: number)\n{rule}"


def record_rule(random):
    return random.choice(RECORD_RULES)
