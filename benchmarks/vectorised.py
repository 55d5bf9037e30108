"""Checks, without timing, that a hot loop is SIMD code and calls no library."""

import platform
import re

from sifgrid.compiler.kernels import assembly
from sifgrid.compiler.stages import fused
from sifgrid.evaluation.beta_and_k import BETA
from sifgrid.evaluation.preparing import prepare
from sifgrid.solutions import SOLUTIONS

from .cases import Case, scattered_lengths

# A call, a vector multiplication, and scalar arithmetic
_PATTERNS = {
    "x86_64": (
        r"\bcallq?\b.*",
        r"\bv?(mul|fn?m(add|sub)\d+)pd\b",
        r"\bv?(add|sub|mul|div|sqrt|fn?m(add|sub)\d+)sd\b.*",
    ),
    "aarch64": (r"\bblr?\s.*", r"\bfm(ul|la|ls)(\.2d|\s+v\d+\.2d)", r"\bf(add|sub|mul|div|sqrt|madd)\s+d\d.*"),
}
_ALIASES = {"AMD64": "x86_64", "arm64": "aarch64"}


def faults(case: Case) -> list[str]:
    program, _ = prepare(BETA, SOLUTIONS[case.solution], scattered_lengths(case.solution, 1) | case.options)
    # The first function is the loop. numba's wrapper follows it, and calls Python only to report an exception.
    code = assembly(program.outputs, fused(program.outputs).operands).partition("func_end0:")[0]
    call, vector, scalar = (
        re.search(pattern, code) for pattern in _PATTERNS[_ALIASES.get(platform.machine(), platform.machine())]
    )
    found = [f"calls a function: {call[0]}" if call else "", f"has scalar arithmetic: {scalar[0]}" if scalar else ""]
    return [f"{case.label} {fault}" for fault in (*found, "" if vector else "has no vector arithmetic") if fault]
