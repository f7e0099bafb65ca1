"""The base of all verdicts."""

from datalog_verify.model.programs import Model
from datalog_verify.reports.report import Report
from datalog_verify.reports.text import as_text


class Reported(Model):
    """Builds a Report, of which its text and its output in Jupyter are views."""

    def report(self) -> Report:
        raise NotImplementedError

    def __str__(self) -> str:
        return as_text(self.report())

    def _repr_html_(self) -> str:
        from datalog_verify.reports.page import fragment

        return fragment(self.report())
