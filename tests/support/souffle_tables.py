"""Random I/O options for Soufflé, awkward files of facts, and its results written anew."""

import gzip
import re

CELLS = {
    "symbol": [
        *("a", "b", "a", "b", "", " ", " a", "name", "value", "c0", "007", "é", "café", "€"),
        *("a,b", "u;v", "u|v", "u\tv", "u:", "p\nq", "p\r\nq", "u\r", "u\rv", "\\", "\\t", '\\"'),
        *("[1,2]", "w[1,[2,3]]", "[1,2]w", "[1]", "w]", '"w"', 'say "hi"', 'w", "w', "e(1).", "#w"),
        *("=" * 15, "-" * 15, "sep=;", "\1", "u\ufeff"),
    ],
    "number": [*"01230123", "-1", "007", "+2", " 3", "-0", "3000000000", "-9223372036854775808"],
    "unsigned": [*"01230123", "0x3", "0b10", "+1", " 2", " -1", "3000000000", "4294967297"],
    "float": [
        *(
            "0",
            "-0",
            "0.0",
            "-0.0",
            "1.5",
            "0.1",
            "0.100000001",
            "1.50",
            ".5",
            "1e3",
            " 2.",
            "0x1p1",
        ),
        *("1700000000.5", "1700000030.25", "1e300", "1e-40", "inf", "-Infinity", "nan", "-nan"),
    ],
}
BAD_NUMBERS = ["", "1 ", "x", "1.5x", "-1u", "1e999", "99999999999999999999", '"1"', "1_0", "0x"]
DELIMITERS = [",", ",", ";", "|", "\t", "::", ", ", " "]


def random_options(random, name, *, is_input):
    chances = {
        "delimiter": (0.4, random.choice(DELIMITERS)),
        "rfc4180": (0.35, random.choice(["true", "true", "false"])),
        "headers": (0.3, random.choice(["true", "true", "false"])),
        "filename": (0.2, random.choice([f"{name}.txt", f"sub/{name}.csv", f"my {name}.tsv"])),
        "name": (0.05, f"other_{name}"),
        "header": (0.02, "true"),
        "compress": (0 if is_input else 0.05, "true"),
        "IO": (0 if is_input else 0.15, "stdout"),
    }
    return {key: value for key, (chance, value) in chances.items() if random.random() < chance}


def directive(keyword, name, options):
    listed = ", ".join(f'{key}="{value}"' for key, value in options.items()).replace("\t", "\\t")
    return f".{keyword} {name}({listed})"


def file_of(name, options, suffix):
    suffix += ".gz" * ("compress" in options)
    return options.get("filename", options.get("name", name) + suffix)


def delimiter_of(options):
    return options.get("delimiter", "," if options.get("rfc4180") == "true" else "\t")


def random_facts(random, types, options, cells):
    """A file's bytes. Most can be read under the options, and some have a fault."""

    def happens(chance):
        return random.random() < chance

    has_quotes, delimiter = options.get("rfc4180") == "true", delimiter_of(options)
    if happens(0.15):
        columns = random.sample(range(len(types) + 1), len(types))
        options["columns"] = ":".join(map(str, columns))
        by_column = dict(zip(columns, types, strict=True))
        types = [by_column.get(column, "symbol") for column in range(len(types) + 1)]
    types = [*types, *["symbol"] * happens(0.15)]

    def cell(kind):
        text = random.choice(BAD_NUMBERS if kind != "symbol" and happens(0.005) else cells[kind])
        is_awkward = delimiter in text or re.search('["\n]', text)
        if has_quotes and (happens(0.97) if is_awkward else happens(0.2)):
            return '"' + text.replace('"', '""') + '"'
        is_fatal = delimiter in text or "\n" in text or text.count("[") != text.count("]")
        return cells[kind][0] if is_fatal and happens(0.85) else text

    separator = random.choice(DELIMITERS) if happens(0.02) else delimiter
    lines = [separator.join(map(cell, types)) for _ in range(random.randrange(9))]
    if happens(0.03):
        lines.insert(random.randint(0, len(lines)), "")
    if happens(0.9 if options.get("headers") == "true" else 0.03):
        lines.insert(
            0, random.choice(["", separator.join(["name", "value", "x", "y"][: len(types)])])
        )
    end = random.choices(["\n", "\r\n", "\r"], [85, 13, 2])[0]
    text = end.join(lines) + end * (bool(lines) and happens(0.9))
    encoding = random.choices(["utf-8", "utf-8-sig", "cp1252", "utf-16"], [86, 4, 9, 1])[0]
    content = text.encode(encoding, "replace")
    return gzip.compress(content) if happens(0.03) else content


def rows_in(content, width):
    """The rows of a table that Soufflé wrote under rfc4180, with each cell as it writes it bare."""
    found = re.findall(rb'(?:"((?:\\""|[^"])*)"|([^",\n]+))[,\n]', content)
    cells = [number or symbol.replace(b'\\""', b'"') for symbol, number in found]
    return list(zip(*[iter(cells)] * width, strict=True))


def table_of(rows, types, options):
    """The rows as Soufflé writes them, without a header."""

    def cell(text, kind):
        has_quotes = kind == "symbol" and options.get("rfc4180") == "true"
        return b'"' + text.replace(b'"', b'\\""') + b'"' if has_quotes else text

    delimiter = delimiter_of(options).encode()
    return b"".join(delimiter.join(map(cell, row, types)) + b"\n" for row in rows)
