"""All that only the course needs. No mathematics of the proof is here.

Each notebook's figures are in the module that is named after it, such as `nb03_sdp_walk`. They are
built with `live`. `exercises` has the checker and the answers, and `lab` keeps a student's folder.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .exercises import Exercise
from .exercises.checker import check, checked

if TYPE_CHECKING:
    from .live.controls import slider
    from .live.explorer import Explorer
    from .live.painter import panels
    from .live.playground import playground

__all__ = ["Exercise", "Explorer", "check", "checked", "panels", "playground", "slider"]
_FIGURES = {
    "Explorer": ".live.explorer",
    "panels": ".live.painter",
    "playground": ".live.playground",
    "slider": ".live.controls",
}


def __getattr__(name: str) -> Any:
    """The figures need matplotlib and ipywidgets, so they load on first use."""
    if name in _FIGURES:
        return getattr(import_module(_FIGURES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
