"""The Bansal-Dadush-Garg algorithm for the Beck-Fiala and Komlós problems (arXiv:1605.02882)."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# First, since SciPy loads measurably slower from deep inside a chain of imports.
import scipy.linalg
import scipy.sparse  # noqa: F401

from . import adversaries, baselines, bounds, elementary, instances, sdp
from ._version import VERSION
from .comparison import compare
from .result import Walk
from .runs import run_many
from .sdp import SolverError, Step, check_step, solve_step
from .systems import SetSystem, System, VectorSystem
from .trace import Trace
from .walk import color

if TYPE_CHECKING:
    from .tables import from_table, read, save_groups
    from .tables.splitting import Split, split

__version__ = VERSION
__all__ = [
    "SetSystem",
    "SolverError",
    "Split",
    "Step",
    "System",
    "Trace",
    "VectorSystem",
    "Walk",
    "adversaries",
    "baselines",
    "bounds",
    "check_step",
    "color",
    "compare",
    "elementary",
    "from_table",
    "instances",
    "read",
    "run_many",
    "save_groups",
    "sdp",
    "solve_step",
    "split",
]


def __getattr__(name: str) -> Any:
    """The readers and `split` need pandas, and `algorithm` cvxpy, so they load on first use."""
    if name == "algorithm":
        return import_module(".algorithm", __name__)
    if name in __all__:
        module = ".tables.splitting" if name.lower() == "split" else ".tables"
        return getattr(import_module(module, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "algorithm", "__version__"]
