"""The comment at the head of a file, and text that cannot leave a comment."""

import re
import textwrap
import unicodedata
from collections.abc import Mapping

from ..evaluation.question import Request
from ..questions.tip_kernel import TipKernel
from ..solutions.checks import Severity
from ..solutions.describe import heading
from ..solutions.entry import Solution
from ..version import __version__

_OF_RANGE = (Severity.EXTRAPOLATED, Severity.UNANSWERED)
_SIGNS = {"·": "*", "×": "x", "√": "sqrt ", "≤": "<=", "≥": ">=", "−": "-", "–": "-", "±": "+/-", "°": " deg"}
_SIGNS |= {"∞": "inf", "’": "'", "⁄": "/", "\\": "/"}  # a backslash would join the next line to this one


def _spelt(character: str) -> str:
    if character in _SIGNS or " " <= character <= "~":
        return _SIGNS.get(character, character)
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return {"M": "", "C": " ", "Z": " "}.get(unicodedata.category(character)[0], "?")


def plain(text: str) -> str:
    """One line of ASCII, with nothing that opens or closes a comment and no trigraph."""
    text = re.sub(r"π(?=\w)", "π·", re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", text))
    text = re.sub(r"√(\w+)(?![\w(])", r"√(\1)", text).replace("√(", "sqrt(")
    text = "".join(map(_spelt, unicodedata.normalize("NFKD", text)))
    return " ".join(re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", text).split())


def header(request: Request, arguments: Mapping[str, str], outside: str) -> list[str]:
    solution, options = request.solution, next(request.combinations())
    load = str(options["loading"])
    formula = solution.formula(load, options)
    assert formula is not None  # the request has checked
    shown = [name if name == given else f"{name} (for {given})" for given, name in arguments.items()]
    units = "Lengths are in any one unit" + (", and the angle is in radians" if solution.angle else "")
    ranges = [*solution.valid, *formula.valid]
    valid = "; ".join(map(str, ranges)) or "wherever possible"
    inherited = [check.text for check in formula.inherits(request.geometry()) if check.severity in _OF_RANGE]
    valid += ", within the limits of what it calls" if formula.calls else ""
    beyond = "outside the valid range" if outside == "nan" else "where there is no value; elsewhere it EXTRAPOLATES"
    rows = {
        "Options": ", ".join(f"{name} = {choice}" for name, choice in options.items()),
        "Arguments": f"{', '.join(shown)}. {units}",
        "Scale": solution.scale(load),
        "Load": f"{load}: {solution.load(load).meaning}",
        "Possible": "; ".join(map(str, solution.possible)),
        "Valid": f"nowhere: {formula.never_valid}" if formula.never_valid else valid,
        "Calls": ". ".join(formula.calls),
        "Inherits": "; ".join(inherited),
        "Returns": f"β, or NaN for the impossible and {beyond}. A limit with ≤ has a slack of one part in a million",
        "Error": formula.error,
        "Assumes": solution.assumes,
        "Source": solution.source,
    }
    return _laid_out(solution, rows)


def header_of_tips(kernel: TipKernel, arguments: Mapping[str, str]) -> list[str]:
    request, solution = kernel.request, kernel.request.solution
    options = next(request.combinations())
    tips = [{"tip": tip} for tip in solution.options.get("tip", ()) if "tip" not in options] or [{}]
    used = [solution.formula(load, options | tip) for load in request.loads for tip in tips]
    formulas = [formula for formula in solution.formulas if formula in used]
    shown = [name if name == given else f"{name} (for {given})" for given, name in arguments.items()]
    beyond = (
        "outside the valid range" if kernel.outside == "nan" else "where there is no value; elsewhere it EXTRAPOLATES"
    )
    rows = {
        "Part": ", ".join(f"{name} = {float(value):.12g}" for name, value in kernel.part.items()),
        "Options": ", ".join(f"{name} = {choice}" for name, choice in options.items()),
        "Arguments": f"{', '.join(shown)}. Lengths are in the unit of the part's",
        "Loads": "; ".join(f"{load}: {solution.load(load).meaning}" for load in request.loads),
        "Results": f"{', '.join(kernel.results)}, each the sum over the loads",
        "NaN": f"for the impossible and {beyond}",
        "Valid": "; ".join(dict.fromkeys(str(x) for formula in formulas for x in (*solution.valid, *formula.valid))),
        "Error": ". ".join(dict.fromkeys(f"{heading(formula)}: {formula.error}" for formula in formulas)),
        "Assumes": solution.assumes,
        "Source": solution.source,
    }
    return _laid_out(solution, rows)


def _laid_out(solution: Solution, rows: Mapping[str, str]) -> list[str]:
    lines = [*_wrapped(f"{solution.name}: {solution.title}"), *_wrapped(solution.description), ""]
    lines += [line for label, text in rows.items() for line in _wrapped(text, f"{label:<11}")]
    return [
        *lines,
        "",
        f"Printed by sifgrid {__version__}. The checks rely on NaN, so compile without fast-math options.",
    ]


def _wrapped(text: str, label: str = "") -> list[str]:
    return textwrap.wrap(plain(text), 110, initial_indent=label, subsequent_indent=" " * len(label))
