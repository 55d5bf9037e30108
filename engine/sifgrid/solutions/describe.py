"""A declaration in words: for `repr`, `sifgrid show`, the catalogue and reports."""

import inspect
import textwrap
from collections.abc import Callable, Iterable
from types import CodeType, FunctionType
from typing import Any

from .. import angles
from .declaration import Declaration, Formula
from .growth import GrowingPoint


def listed(items: Iterable[object], otherwise: str = "") -> str:
    return "; ".join(map(str, items)) or otherwise


def facts(solution: Declaration) -> dict[str, str]:
    """What holds for all of a solution's formulas."""
    angle = [angles.either(solution.angle)] if solution.angle else []
    options = [
        f"{name} = {' | '.join(map(str, choices))}" + (f" (default {choices[0]})" if name == "fit" else "")
        for name, choices in solution.options.items()
    ]
    narrower = any(formula.valid or formula.never_valid or formula.calls for formula in solution.formulas)
    valid = listed(solution.valid, "wherever possible") + (", unless a formula says less" if narrower else "")
    if not solution.valid and all(formula.valid for formula in solution.formulas):
        valid = "as each formula says"
    rows = {
        "Inputs": ", ".join([*solution.lengths, *angle]),
        "Optional": listed(f"{length.name}, {length.meaning}: {length.possible}" for length in solution.optional),
        "Alternatives": _alternatives(solution),
        "Options": listed(options),
        **{f"Load {load.name}": f"{load.meaning}. {solution.scale(load.name)}" for load in solution.loads},
        "Stress profile": _profiles(solution),
        "Possible": listed(solution.possible),
        "Valid": valid,
        "Grows": _growing_points(solution),
        "Goes on as": _transitions(solution),
        "Net section": _net_section(solution),
        "Assumes": solution.assumes,
        "Source": solution.source,
    }
    return {name: text for name, text in rows.items() if text}


def _profiles(solution: Declaration) -> str:
    """What is the same for all the options stands once."""
    declared, parts = solution.face_stresses, []
    for title, texts in (
        ("residual_stress and varying_stress, with x", [one.x for one in declared]),
        ("Valid for", [listed(one.valid) for one in declared]),
        ("Error:", [one.error for one in declared]),
    ):
        if len(set(texts)) > 1:
            scopes = (", ".join(f"{name} = {choice}" for name, choice in one.when.items()) for one in declared)
            parts.append(f"{title} {listed(f'({scope}) {text}' for scope, text in zip(scopes, texts, strict=True))}")
        elif any(texts):
            parts.append(f"{title} {texts[0]}")
    return ". ".join(parts)


def _alternatives(solution: Declaration) -> str:
    offered: dict[str, list[str]] = {}
    for length in solution.alternatives:
        offered.setdefault(length.replaces, []).append(f"the {length.meaning} {length.name}")
    return listed(f"in place of {name}, {' or '.join(others)}" for name, others in offered.items())


def _growing_points(solution: Declaration) -> str:
    def place(point: GrowingPoint) -> str:
        parts = [f"tip = {point.tip}"] * (point.tip is not None)
        return ", ".join(parts + ([] if point.phi_deg is None else [f"φ = {point.phi_deg:g}°"]))

    return listed(f"{point.length} by K at {place(point)}" for point in solution.points if place(point))


def _transitions(solution: Declaration) -> str:
    return listed(
        f"{one.solution.name} at {one.event}, under {' and '.join(one.loads.values())}"
        for one in solution.transitions
        if one.solution
    )


def _net_section(solution: Declaration) -> str:
    if (section := solution.net_section) is None:
        return ""
    lacking = [load for load in solution.applied_names if load not in section.loads]
    text = section.meaning + (f". None is declared under {' or '.join(lacking)}" if lacking else "")
    return text + ". A residual stress adds nothing to it" * bool(solution.constant_names)


def loads_in_brief(solution: Declaration) -> str:
    residual = solution.constant_names
    return ", ".join(
        [
            *solution.applied_names,
            *([" to ".join(residual[::4])] if len(solution.residual_names) == len(residual) == 5 else residual),
        ]
    )


def heading(formula: Formula) -> str:
    return ", ".join([formula.load, *(f"{name} = {choice}" for name, choice in formula.when.items())])


def verdict(formula: Formula) -> str:
    """The formula's own range, if it has one, and its error."""
    valid = f"Always extrapolated: {formula.never_valid}. " if formula.never_valid else ""
    valid += f"Valid for {listed(formula.valid)}. " if formula.valid else ""
    return f"{valid}Error: {formula.error}." + "".join(f" It calls {words}." for words in formula.calls)


def equation(function: Callable[..., Any]) -> list[str]:
    return (inspect.getdoc(function) or "").splitlines()


def definitions(solution: Declaration) -> list[str]:
    """The equations of the factors that the formulas call, each once."""
    found = dict.fromkeys(formula.beta for formula in solution.formulas)
    count = len(found)

    def follow(function: Any, code: CodeType) -> None:
        for name in code.co_names:
            callee = function.__globals__.get(name)
            if isinstance(callee, FunctionType) and callee not in found and _is_factor(callee):
                found[callee] = None
                follow(callee, callee.__code__)
        for nested in code.co_consts:
            if isinstance(nested, CodeType):
                follow(function, nested)

    for formula in solution.formulas:
        if isinstance(function := inspect.unwrap(formula.beta), FunctionType):
            follow(function, function.__code__)
    return [line for function in list(found)[count:] for line in equation(function)]


def _is_factor(function: FunctionType) -> bool:
    return function.__module__.startswith(f"{__package__}.") and not function.__module__.endswith(".tabulated")


def as_text(solution: Declaration) -> str:
    def wrapped(text: str, first: str = "", rest: str = "") -> str:
        return textwrap.fill(text, 100, initial_indent=first, subsequent_indent=rest)

    lines = [f"{solution.name}: {solution.title}", "", wrapped(solution.description), ""]
    lines += [wrapped(text, f"{name:<17}", " " * 17) for name, text in facts(solution).items()]
    for formula in solution.formulas:
        lines += ["", heading(formula), *(f"    {line}" for line in equation(formula.beta))]
        lines.append(wrapped(verdict(formula), "    ", "    "))
    if shared := definitions(solution):
        lines += ["", "where", *(f"    {line}" for line in shared)]
    return "\n".join(lines)


def own_ranges(solution: Declaration) -> list[str]:
    """The formulas' own limits. Those that all of a fit's formulas share stand once."""
    found = {}
    for formula in solution.formulas:
        fit = formula.when.get("fit")
        shared = fit and all(f.valid == formula.valid for f in solution.formulas if f.when.get("fit") == fit)
        scope = "a residual stress" if formula.load in solution.residual_names else heading(formula)
        found[f"fit = {fit}" if shared else scope] = formula.valid
    return [f"{', '.join(map(str, limits))} for {scope}" for scope, limits in found.items() if limits]
