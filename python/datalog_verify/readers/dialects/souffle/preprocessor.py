"""Runs the C preprocessor that Soufflé would run, and keeps track of where each line came from."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Location, WordSize
from datalog_verify.readers.dialects.souffle.values import LEXICON
from datalog_verify.readers.preprocessing import Preprocessing
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, placed, unsupported
from datalog_verify.readers.text import read_text

MAX_SECONDS = 20

_COMMANDS = (("mcpp", "-e", "utf8", "-W0"), ("gcc", "-x", "c", "-E"), ("cpp", "-x", "c"))
_MARKER = re.compile(r'#(?:line)? (\d+)(?: "(.*)")?[ \d]*')
_COMPLAINT = re.compile(r"^(.+?):(\d+):(?:\d+:)? (?:fatal )?error: (.*)", re.MULTILINE)
_OF_THE_RUN = re.compile(
    rf"{DOUBLE_QUOTED}|{LEXICON.comment}|\b(?P<name>__(?:(?:BASE_)?FILE|DATE|TIME|TIMESTAMP)__)\b"
)
_DIRECTIVE = (
    r"(?:decl|type|(?:number|symbol)_type|comp|init|override|input|output|printsize|limitsize"
    r"|plan|pragma|functor|lattice|include|once)\b"
)
# A name after an operator may end a rule. Any other name before a dot starts a qualified one.
_DOTTED = re.compile(
    rf"{DOUBLE_QUOTED}|:-|\.{_DIRECTIVE}|\b(?:true|false|nil)\b|\d\w*"
    r"|(?:[-=<>+*/%^$]|\b[bl](?:and|x?or|not|shl|shru?)\b)(?:\s*(?![bl]not\b)[\w?]+)?"
    rf"|(?P<name>[\w?]+(?: *\.(?!{_DIRECTIVE}) *[A-Za-z_][\w?]*)*)"
)


class Expanded(NamedTuple):
    text: str
    origins: list[tuple[str | None, int]]
    """The file and line of each line of the text."""
    word_size: WordSize | None = None
    """Set if the text depends on it."""

    def place(self, line: int | None) -> Location:
        file, line = self.origins[min(line or 1, len(self.origins)) - 1]
        return Location.model_construct(file=file, line=line)


def expand(text: str, file: Path | None, preprocessing: Preprocessing) -> Expanded:
    """Soufflé defines RAM_DOMAIN_SIZE, so the text is expanded for both sizes of word."""
    with TemporaryDirectory() as folder:
        run = _Run(text, file, preprocessing, Path(folder))
        outcomes = {32: run.attempt(32), 64: run.attempt(64)}
    short, long = outcomes.values()
    size = None if str(short) == str(long) else preprocessing.word_size
    if size is None and str(short) != str(long):
        cause = "the program depends on RAM_DOMAIN_SIZE; give --word-size 32 or 64"
        raise InputError(cause, None if file is None else str(file))
    if isinstance(outcome := outcomes[size or 64], InputError):
        raise outcome
    return run.traced(outcome)._replace(word_size=size)


class _Run:
    def __init__(
        self, text: str, file: Path | None, preprocessing: Preprocessing, scratch: Path
    ) -> None:
        self.text, self.file, self.scratch = text, file, scratch
        self.name = None if file is None else str(file)
        self.source = scratch / "rules" if file is None else file.absolute()
        if file is None:
            if re.search(r"#\W*include", text):
                raise InputError("rule text cannot include files; pass the program's Path")
            self.source.write_text(text, "utf-8", "replace")
        elif not file.is_file():
            raise InputError("the C preprocessor needs the program in a regular file", self.name)
        self.command = [
            *self._installed(),
            *(part for each in preprocessing.folders for part in ("-I", str(each.absolute()))),
            *(f"-D{each}" for each in preprocessing.macros),
        ]

    def _installed(self) -> list[str]:
        for name, *flags in _COMMANDS:
            if path := shutil.which(name):
                return [path, *flags]
        cause = "the program needs a C preprocessor, and none is on the PATH; install mcpp or gcc"
        raise InputError(cause, self.name)

    def attempt(self, size: WordSize) -> str | InputError:
        output, errors = self.scratch / "output", self.scratch / "errors"
        command = [*self.command, f"-DRAM_DOMAIN_SIZE={size}", str(self.source)]
        try:
            status = _call(command, output, errors)
        except subprocess.TimeoutExpired:
            cause = f"the C preprocessor ran past the limit of {MAX_SECONDS} seconds"
            raise InputError(cause, self.name) from None
        except OSError as error:
            raise InputError(f"cannot run {command[0]}: {error.strerror}", self.name) from None
        if status:
            with errors.open(encoding="utf-8", errors="replace") as stream:
                return self._complaint(stream.read(100_000), status)
        try:
            return read_text(output)
        except InputError as error:
            return InputError(f"after the C preprocessor, {error.cause}", self.name)

    def _complaint(self, messages: str, status: int) -> InputError:
        tool = Path(self.command[0]).name
        if found := _COMPLAINT.search(messages):
            return InputError(f"{tool}: {found[3][:200]}", self._spelled(found[1]), int(found[2]))
        first = messages.strip().partition("\n")[0][:200]
        return InputError(f"{tool} failed with status {status}: {first}", self.name)

    def traced(self, output: str) -> Expanded:
        """The output without its `#` lines, which Soufflé skips but for what they say of places."""
        lines, origins, file, line = [], [], self.name, 1
        files = {file: None}
        for text in output.split("\n"):
            if marker := _MARKER.fullmatch(text):
                file, line = self._spelled(marker[2]) if marker[2] else file, int(marker[1])
                files[file] = None
                continue
            if text.strip() and not text.lstrip().startswith("#"):
                if self.file is None and file is not None:
                    raise InputError("rule text cannot include files; pass the program's Path")
                lines.append(text)
                origins.append((file, line))
            line += 1
        for file in files:
            self._refuse_macros_of_the_run(file)
        return Expanded(_DOTTED.sub(_joined, "\n".join(lines)), origins or [(self.name, 1)])

    def _refuse_macros_of_the_run(self, file: str | None) -> None:
        text = self.text if file == self.name else ""
        if file and not text and os.path.isfile(file):
            text = Path(file).read_text("utf-8", "replace")
        for match in _OF_THE_RUN.finditer(text):
            if match["name"]:
                error = unsupported("macros that depend on the run", match["name"])
                raise placed(error, file, text.count("\n", 0, match.start()) + 1)

    def _spelled(self, reported: str) -> str | None:
        """A path as the user would write it."""
        path, source = Path(os.path.realpath(reported)), self.source.resolve()
        if path == source:
            return self.name
        if self.file and path.is_relative_to(folder := self.source.parent.resolve()):
            return str(self.file.parent / path.relative_to(folder))
        return reported


def _joined(match: re.Match[str]) -> str:
    """mcpp puts spaces around a macro's text, also within a qualified name."""
    return match[0].replace(" ", "") if match["name"] else match[0]


def _call(command: list[str], output: Path, errors: Path) -> int:
    """In a group of its own, since gcc leaves the work to a further process."""
    with output.open("wb") as out, errors.open("wb") as err:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, start_new_session=True
        )
    try:
        return process.wait(MAX_SECONDS)
    finally:
        if process.returncode is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
