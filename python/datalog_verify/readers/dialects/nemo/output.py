"""The literals of nemo-python."""

from typing import Any

from datalog_verify.model.constants import Constant
from datalog_verify.readers.dialects.nemo.literals import nemo_tagged, nemo_typed
from datalog_verify.readers.tables.outputs import Output


class NemoOutput(Output):
    def constant(self, value: Any) -> Constant | None:
        if type(value).__name__ != "NemoLiteral":
            return None
        if language := value.language():
            return nemo_tagged(value.value(), language)
        return nemo_typed(value.value(), value.datatype())


OUTPUT = NemoOutput()
