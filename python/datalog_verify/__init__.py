"""Check the results of Datalog engines with a proved checker."""

from importlib import import_module

from datalog_verify.version import __version__ as __version__

TYPE_CHECKING = False  # Importing `typing` would delay the moment at which signals are taken.

if TYPE_CHECKING:
    from datalog_verify.certification import certify as certify
    from datalog_verify.certification.verdict import ResultVerdict as ResultVerdict
    from datalog_verify.evaluation import Evaluation as Evaluation
    from datalog_verify.evaluation import evaluate as evaluate
    from datalog_verify.explanation import explain as explain
    from datalog_verify.explanation.verdict import Explanation as Explanation
    from datalog_verify.model.constants import Constructed as Constructed
    from datalog_verify.model.constants import Literal as Literal
    from datalog_verify.model.constants import String as String
    from datalog_verify.model.errors import CheckerError as CheckerError
    from datalog_verify.model.errors import DatalogVerifyError as DatalogVerifyError
    from datalog_verify.model.errors import InputError as InputError
    from datalog_verify.model.errors import LimitError as LimitError
    from datalog_verify.model.errors import UnsupportedError as UnsupportedError
    from datalog_verify.model.limits import Limits as Limits
    from datalog_verify.model.programs import Aggregate as Aggregate
    from datalog_verify.model.programs import Atom as Atom
    from datalog_verify.model.programs import Call as Call
    from datalog_verify.model.programs import Comparison as Comparison
    from datalog_verify.model.programs import Compound as Compound
    from datalog_verify.model.programs import Element as Element
    from datalog_verify.model.programs import Interval as Interval
    from datalog_verify.model.programs import Operation as Operation
    from datalog_verify.model.programs import Program as Program
    from datalog_verify.model.programs import Rule as Rule
    from datalog_verify.model.programs import Variable as Variable
    from datalog_verify.model.programs import Wrap as Wrap
    from datalog_verify.proofs import Inference as Inference
    from datalog_verify.proofs import OrderedProofGraph as OrderedProofGraph
    from datalog_verify.proofs import ProofGraph as ProofGraph
    from datalog_verify.proofs import ProofTree as ProofTree
    from datalog_verify.proofs import Step as Step
    from datalog_verify.readers.programs import read_program as read_program
    from datalog_verify.resolution import solve as solve
    from datalog_verify.resolution.answers import Rejection as Rejection
    from datalog_verify.resolution.answers import SolveVerdict as SolveVerdict
    from datalog_verify.unification import UnificationVerdict as UnificationVerdict
    from datalog_verify.unification import unify as unify
    from datalog_verify.verification import verify as verify
    from datalog_verify.verification.verdict import Failure as Failure
    from datalog_verify.verification.verdict import Verdict as Verdict

# Each module is imported on first use, so that a command loads only what it needs.
_EXPORTS = {
    "certification": ("certify",),
    "model.constants": ("Constructed", "Literal", "String"),
    "model.errors": (
        "CheckerError",
        "DatalogVerifyError",
        "InputError",
        "LimitError",
        "UnsupportedError",
    ),
    "explanation": ("explain",),
    "explanation.verdict": ("Explanation",),
    "resolution.answers": ("Rejection", "SolveVerdict"),
    "evaluation": ("Evaluation", "evaluate"),
    "resolution": ("solve",),
    "unification": ("UnificationVerdict", "unify"),
    "model.limits": ("Limits",),
    "model.programs": (
        "Aggregate",
        "Atom",
        "Call",
        "Comparison",
        "Compound",
        "Element",
        "Interval",
        "Operation",
        "Program",
        "Rule",
        "Variable",
        "Wrap",
    ),
    "proofs": ("Inference", "OrderedProofGraph", "ProofGraph", "ProofTree", "Step"),
    "readers.programs": ("read_program",),
    "readers.facts": ("TableOptions",),
    "certification.verdict": ("ResultVerdict",),
    "verification.verdict": ("Failure", "Verdict"),
    "verification": ("verify",),
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
