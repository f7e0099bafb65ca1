"""Awkward pieces of text, and a way to damage a program with them."""

PIECES = [
    *"aX_?1-.,;:()<>%#@'\"\\ \n\r\t\0\x1b\x7f\x85\u00e9\u2028\u202e\U0001f600\U000e0001",
    *(
        "e\u0301",
        "not",
        "true",
        "007",
        "1.5",
        "\\n",
        "\\u0041",
        "/*",
        "*/",
        "//",
        '"""',
        "^^",
        ").",
    ),
]


INSERTS = [*PIECES, *"=!|{}[]+*/~$", ":-", "..", "not ", "0x", "1e999", "_", "()", "(1,2)", "f(1)"]


def damaged(rng, text):
    for _ in range(rng.randint(1, 2)):
        start, other = rng.randrange(len(text)), rng.randrange(len(text))
        insert = rng.choice(["", rng.choice(INSERTS), text[other : other + rng.randrange(12)]])
        text = text[:start] + insert + text[start + rng.randrange(4) :]
    return text
