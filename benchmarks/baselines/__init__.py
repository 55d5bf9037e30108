"""Every solution in plain NumPy: the speed baseline of the benchmarks and the naive reference of the tests.

Each function takes lengths (or ratios), then its angle in radians, then `loading` and its options, and returns β.
Lengths and angles broadcast; options are scalars. Nothing checks a range, and nothing here imports sifgrid.
"""

import inspect
import pkgutil
from collections.abc import Callable
from importlib import import_module

from .common import Values

# A baseline is a public function that takes `loading`, under its solution's name, in any module here but `scalar`.
_FOUND: dict[str, Callable[..., Values]] = {
    name: function
    for module in pkgutil.iter_modules(__path__)
    if module.name != "scalar"
    for name, function in inspect.getmembers(import_module(f".{module.name}", __name__), inspect.isfunction)
    if not name.startswith("_") and "loading" in inspect.signature(function).parameters
}
BASELINES = {name: function for name, function in _FOUND.items() if not name.endswith("_by_ratios")}
# A grid's axes are ratios. Going through lengths would spread each factor over axes that it does not read.
RATIO_BASELINES = {name: _FOUND[f"{name}_by_ratios"] for name in BASELINES if f"{name}_by_ratios" in _FOUND}
