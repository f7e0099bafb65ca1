"""Users' text in a message: short, and with nothing that a terminal would act on."""

from collections.abc import Iterable


def visible(text: str) -> str:
    """The text with `\\u` or `\\U` in place of each character that does not print."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _unicode_escape(ord(c)) for c in text)


def _unicode_escape(code: int) -> str:
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def excerpt(text: str) -> str:
    """The start of some input, fit for a message."""
    line = text[:200].partition("\n")[0].rstrip()
    return f"`{visible(line[:40])}{'...' if len(line) > 40 else ''}`"


def quoted(text: str) -> str:
    return repr(text if len(text) <= 100 else text[:97] + "...")


def suggestion(name: str, names: Iterable[str]) -> str:
    from difflib import get_close_matches

    by_folded = {known.casefold(): known for known in names}
    close = get_close_matches(name.casefold(), by_folded, 1, 0.75)
    return f"; did you mean {quoted(by_folded[close[0]])}?" if close else ""
