"""Verdicts and proofs drawn for people: in a terminal, on a page and in a notebook.

Nothing here decides anything. This module imports nothing, as every verdict's class needs it.
"""


class Drawn:
    """Makes a verdict or a proof draw itself in Jupyter."""

    def _repr_html_(self) -> str:
        from datalog_verify.reports.notebook import notebook_html

        return notebook_html(self)
