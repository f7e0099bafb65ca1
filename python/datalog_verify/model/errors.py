"""The exceptions of the package. None of them is ever a verdict."""


class DatalogVerifyError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(DatalogVerifyError):
    """The input cannot be used. The command line exits with status 2."""

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause, file, line, column)
        self.cause = cause
        self.file = file
        self.line = line
        self.column = column

    def __str__(self) -> str:
        place = ":".join(str(p) for p in (self.file, self.line, self.column) if p is not None)
        return f"{place}: {self.cause}" if place else self.cause


class UnsupportedError(InputError):
    """The input uses a feature that is not covered; `cause` names it."""


class CheckerError(DatalogVerifyError):
    """The check could not finish. The command line exits with status 3."""


class LimitError(CheckerError):
    """An adjustable limit was reached before there was an answer."""
