"""A pull parser for JSON of a known shape, which streams and reports line and column.

General streaming parsers give an event for each token, and no place for a fault of shape. Here
a reader can take a whole record with one regular expression, and fall back on single tokens when
that fails: for an unusual layout, at the end of the buffer, or to find the fault.
"""

import json
import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from datalog_verify.model.errors import InputError

# Only single characters repeat possessively: Debian's Python 3.11.2 gets it wrong for groups.
SPACE = r"[ \t\r\n]*+"
STRING = r'"[^"\\\x00-\x1f]*+(?:\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})[^"\\\x00-\x1f]*+)*"'

_SPACE = re.compile(SPACE)
_UP_TO_QUOTE = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*"', re.DOTALL)
_WORD = re.compile(r"[-+.\w]*")
_LOOKAHEAD = 1 << 17
_LONGEST_INDEX = 100
_OPENERS = {"{": "an object", "[": "a list", '"': "a string"}


class Scanner:
    """`text[position:]` is the start of what is unread; `offset` characters came before `text`."""

    def __init__(self, blocks: Iterable[str], file: str | None) -> None:
        self.file = file
        self.text = ""
        self.position = 0
        self.offset = 0
        self._blocks = iter(blocks)
        self._line = 1
        self._line_start = 0

    def error(self, cause: str, back: int = 0) -> InputError:
        """An error at the current place, or `back` characters before it."""
        position = max(self.position - back, 0)
        line = self._line + self.text.count("\n", 0, position)
        start = self.text.rfind("\n", 0, position) + 1 or self._line_start - self.offset
        return InputError(cause, self.file, line, position - start + 1)

    def unexpected(self, wanted: str) -> InputError:
        found = self.peek()
        if not found:
            return self.error(f"the JSON is cut short: expected {wanted}")
        shown = _OPENERS.get(found) or repr(self._word()[:20] or found)
        return self.error(f"expected {wanted}, found {shown}")

    def fill(self, wanted: int = _LOOKAHEAD) -> None:
        """Have at least `wanted` unread characters in `text`, or all that are left."""
        unread = len(self.text) - self.position
        blocks = []
        while unread < wanted and (block := next(self._blocks, None)) is not None:
            blocks.append(block)
            unread += len(block)
        if blocks:
            if (last_break := self.text.rfind("\n", 0, self.position)) >= 0:
                self._line += self.text.count("\n", 0, self.position)
                self._line_start = self.offset + last_break + 1
            self.offset += self.position
            self.text = "".join([self.text[self.position :], *blocks])
            self.position = 0

    def peek(self) -> str:
        """The next character that is not white space; empty at the end."""
        while True:
            found = self.text[self.position : self.position + 1]
            if found not in " \t\r\n":
                return found
            if found:
                self.take(_SPACE)
            else:
                self.fill()
                if self.position == len(self.text):
                    return ""

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Read past the pattern, if it comes next and lies within the buffer."""
        match = pattern.match(self.text, self.position)
        if match:
            self.position = match.end()
        return match

    def accept(self, character: str) -> bool:
        found = self.peek() == character
        self.position += found
        return found

    def expect(self, character: str, wanted: str) -> None:
        if not self.accept(character):
            raise self.unexpected(wanted)

    def string(self, what: str) -> str:
        return self._string(what)[0]

    def integer(self, what: str) -> int:
        self.peek()
        word = self._word()
        if len(word) > _LONGEST_INDEX or not re.fullmatch(r"-?(0|[1-9][0-9]*)", word):
            raise self.unexpected(f"{what}, as an integer")
        self.position += len(word)
        return int(word)

    def items(self, what: str) -> Iterator[None]:
        """Stop before each element of a list, for the caller to read it."""
        self.expect("[", f"{what}, as a list")
        if self.accept("]"):
            return
        yield
        while self.accept(","):
            yield
        self.expect("]", f"',' or ']' in {what}")

    def key(self, what: str, allowed: Sequence[str], seen: Collection[str] = ()) -> str:
        """Read an object's next key and its colon; the first also opens the object."""
        if seen:
            self._refuse_end(what, allowed, seen)
            self.expect(",", f"',' or '}}' in {what}")
        else:
            self.expect("{", f"{what}, as an object")
            self._refuse_end(what, allowed, seen)
        key, length = self._string("a key")
        if key in seen:
            raise self.error(f'the key "{key}" is repeated in {what}', length)
        if key not in allowed:
            known = ", ".join(f'"{name}"' for name in allowed)
            cause = f"unknown key {json.dumps(key[:60])} in {what}, which takes {known}"
            raise self.error(cause, length)
        self.expect(":", "':'")
        return key

    def close(self, what: str, keys: Sequence[str]) -> None:
        """Read the end of an object that has had all of its keys."""
        if not self.accept("}"):
            self.key(what, keys, keys)

    def fields(self, what: str, keys: Sequence[str]) -> Iterator[str]:
        """Stop before each value of an object that has exactly these keys, in any order."""
        seen: list[str] = []
        for _ in keys:
            seen.append(self.key(what, keys, seen))
            yield seen[-1]
        self.close(what, keys)

    def _refuse_end(self, what: str, allowed: Sequence[str], seen: Collection[str]) -> None:
        if self.peek() == "}":
            lacking = " or ".join(f'"{name}"' for name in allowed if name not in seen)
            raise self.error(f"{what} lacks the key {lacking}")

    def _word(self) -> str:
        self.fill(2 * _LONGEST_INDEX)
        match = _WORD.match(self.text, self.position)
        return match[0] if match else ""

    def _string(self, what: str) -> tuple[str, int]:
        """A string's value, and the length of its text."""
        if self.peek() != '"':
            raise self.unexpected(f"{what}, as a string")
        while not (match := self.take(_UP_TO_QUOTE)):
            unread = len(self.text) - self.position
            self.fill(2 * unread)
            if len(self.text) - self.position == unread:
                raise self.error("the JSON is cut short: this string does not end")
        try:
            return json.loads(match[0]), len(match[0])
        except json.JSONDecodeError as fault:
            cause = fault.msg.removesuffix(" at").lower()
            raise self.error(f"{cause} in a string", len(match[0]) - fault.pos) from None


def record(template: str) -> re.Pattern[str]:
    """A pattern in which each blank stands for JSON's optional white space."""
    return re.compile(template.replace(" ", SPACE).replace("STRING", STRING))
