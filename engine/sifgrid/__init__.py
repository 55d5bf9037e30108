"""Stress intensity factors, K = σ·β·√(πa), over large grids.

`catalogue` names the solutions, and ``print(solution(name))`` gives the inputs of one. `k` and `beta` evaluate it,
`sweep` does so on a grid, and `life` grows its crack. `define` makes a solution of your own. Each has its own help.

Examples
--------
>>> import sifgrid as sg
>>> round(sg.k("surface_crack", a=0.4, c=0.6, t=1.2, W=6, phi_deg=90, tension=20), 3)
19.155
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .display import Viewable as _Viewable
from .errors import InputError, RangeError, RangeWarning
from .version import __version__

if TYPE_CHECKING:
    from . import plane, plot
    from .compiler.threads import get_threads, set_threads
    from .evaluation.kernel import kernel
    from .evaluation.status import Status
    from .methods.compounding import compound
    from .methods.concentration import gross_kt, kt
    from .methods.curved import curved_boundary, short_crack_beta
    from .methods.plasticity import k_effective, plastic_zone
    from .methods.tip import crack_opening, tip_fields
    from .methods.weights import k_from_stress
    from .own.define import define
    from .printing.api import source
    from .questions.api import beta, k, status
    from .questions.critical_size import critical_size
    from .questions.life.api import life
    from .questions.residual_strength import residual_strength
    from .questions.tip_kernel import tip_kernel
    from .solutions import catalogue, solution
    from .sweeps.api import reduce, sweep
    from .sweeps.sampling import sample
    from .tables.building import table
    from .tables.table import Table

# numba, xarray and matplotlib take seconds to import, so each name loads on first use.
_HOMES = {
    "compiler.threads": ("get_threads", "set_threads"),
    "questions.api": ("beta", "k", "status"),
    "evaluation.kernel": ("kernel",),
    "evaluation.status": ("Status",),
    "methods.compounding": ("compound",),
    "methods.concentration": ("gross_kt", "kt"),
    "methods.curved": ("curved_boundary", "short_crack_beta"),
    "methods.plasticity": ("k_effective", "plastic_zone"),
    "methods.tip": ("crack_opening", "tip_fields"),
    "methods.weights": ("k_from_stress",),
    "own.define": ("define",),
    "printing.api": ("source",),
    "questions.critical_size": ("critical_size",),
    "questions.life.api": ("life",),
    "questions.residual_strength": ("residual_strength",),
    "questions.tip_kernel": ("tip_kernel",),
    "solutions": ("catalogue", "solution"),
    "sweeps.api": ("reduce", "sweep"),
    "sweeps.sampling": ("sample",),
    "tables.building": ("table",),
    "tables.table": ("Table",),
}

__all__ = [
    "InputError", "RangeError", "RangeWarning", "Status", "Table", "__version__", "beta", "catalogue", "compound",
    "crack_opening", "critical_size", "curved_boundary", "define", "get_threads", "gross_kt", "k", "k_effective",
    "k_from_stress", "kernel", "kt", "life", "plane", "plastic_zone", "plot", "reduce", "residual_strength", "sample",
    "set_threads", "short_crack_beta", "solution", "source", "status", "sweep", "table", "tip_fields",
    "tip_kernel",
]  # fmt: skip


def _view(subject: object) -> str:
    from .notebook import view

    return view(subject)


_Viewable._view = _view


def _load(name: str) -> object:
    if name in ("plane", "plot"):
        return import_module(f".{name}", __name__)
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f".{home}", __name__), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:  # so that a type checker reports a misspelt name
    __getattr__ = _load


def __dir__() -> list[str]:
    return list(__all__)
