"""`sifgrid.life`."""

# mypy: disable-error-code="overload-overlap"
from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError
from ...evaluation.call import Call, answer_call, read_call
from ...evaluation.containers import is_lazy
from ...evaluation.inheriting import is_traced
from ...evaluation.several import each
from ...evaluation.status import Outside, check_policy
from ...profiles.question import for_inputs
from ...solutions import solution as look_up
from ...solutions.entry import Solution
from ..outcomes import in_words
from .continuing import CONTINUING_SIZE, is_hole, stages_of
from .far_crack import FAR
from .history import history_of
from .outcomes import OUTCOMES
from .question import LIFE
from .settings import Settings
from .tracing import CYCLES_IN, FINAL

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from ...evaluation.kinds import (
        Amounts,
        Fit,
        Floats,
        Input,
        Number,
        Numbers,
        Outcomes,
        Plain,
        Quantity,
        Ratios,
        WithPandas,
        WithUnits,
        WithXarray,
        Words,
    )

Rows = ArrayLike | str | os.PathLike[str] | None
History = Rows | Mapping[str, ArrayLike]
Rates = Rows | Mapping[float, ArrayLike]
Tables = os.PathLike[str] | Mapping[Any, Any]
Text = str | float | None  # with float, an unpacked dictionary of numbers still matches
Weights = Text | Mapping[str, float]
OwnLaw = Callable[..., object]
Cycles = TypeVar("Cycles", covariant=True)
Length = TypeVar("Length", covariant=True)
Ending = TypeVar("Ending", covariant=True)


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Life(Generic[Cycles, Length, Ending]):
    """What `life` returns. Each field has the shape and the container of the inputs.

    Attributes
    ----------
    cycles : float or array
        Infinite where the crack does not grow or arrests, and a lower bound where it leaves the valid range.
    repeats : float or array
        The cycles over those in one repeat of the ``block`` or the ``sequence``. NaN if there is neither.
    service_life : float or array
        The life in the user's own terms: the repeats times the number in ``one_repeat``. NaN if that is not given.
    service_unit : str
        The word in ``one_repeat``, such as "flights".
    a, c : float, array or pint.Quantity
        The crack's final lengths, in the unit of the inputs' lengths. One that the solution lacks is NaN. After
        breakthrough, a is the full depth.
    lengths : dict
        The final value of every growing length, by its name. Each is an attribute too, such as ``c2``.
    stages : dict
        With ``continuing_size``, the cycles in each stage: "part_through", "through" and "broken_ligament".
    outcome : str or array of str
        "final_size", "fracture", "net_section_yield", "breakthrough", "no_growth", "arrested", "left_range",
        "left_rate_table", "gave_up" or "no_life".

    Examples
    --------
    >>> import sifgrid as sg
    >>> paris = {"law": "paris", "coefficient": 1e-10, "exponent": 3}  # metres and MPa
    >>> grown = sg.life("center_crack", a=0.001, tension=100, W=float("inf"), final_size=0.02, **paris)
    >>> round(grown.cycles, -2), grown.a, grown.c, grown.outcome
    (88200.0, 0.02, nan, 'final_size')
    """

    cycles: Cycles
    a: Length
    c: Length
    outcome: Ending
    lengths: Mapping[str, Length]
    _call: Call | None
    repeats: Cycles = math.nan  # type: ignore[assignment]
    service_life: Cycles = math.nan  # type: ignore[assignment]
    service_unit: str = ""
    stages: Mapping[str, Cycles] = dataclasses.field(default_factory=dict)

    def __getattr__(self, name: str) -> Length:
        if name not in (lengths := self.__dict__.get("lengths", {})):
            raise AttributeError(f"a life has no {name!r}. Its crack's lengths are {', '.join(lengths)}.")
        return cast(Length, lengths[name])

    def __repr__(self) -> str:
        lengths = {"a": self.a, "c": self.c} if self.lengths.keys() <= {"a", "c"} else self.lengths
        fields: dict[str, object] = {"cycles": self.cycles}
        if is_lazy(self.repeats) or not np.isnan(np.asarray(self.repeats)).all():
            fields["repeats"] = self.repeats
        if self.service_unit:
            fields |= {"service_life": self.service_life, "service_unit": self.service_unit}
        fields |= {**lengths, "outcome": self.outcome, **({"stages": self.stages} if self.stages else {})}
        return f"Life({', '.join(f'{name}={value!r}' for name, value in fields.items())})"

    def history(self: Life[Any, Any, Any]) -> xr.Dataset:
        """How one crack grew, from start to end. `plot.history` draws it.

        Returns
        -------
        xarray.Dataset
            Along ``step``: ``cycles``, the crack's lengths, and the largest ``K`` under the maximum load, in the
            inputs' units. A crack with several growing points also has K at each, such as ``K_a`` and ``K_c``.

        Examples
        --------
        >>> import sifgrid as sg
        >>> paris = {"law": "paris", "coefficient": 1e-10, "exponent": 3}  # metres and MPa
        >>> grown = sg.life("center_crack", a=0.001, tension=100, W=float("inf"), final_size=0.02, **paris)
        >>> history = grown.history()
        >>> list(history), round(float(history.K[-1]), 1)
        (['cycles', 'a', 'K'], 25.1)
        """
        if self._call is None:
            raise InputError(f"a history is for one crack, and this life has the shape {np.shape(self.cycles)}.")
        if self.outcome == "no_life" or math.isnan(self.cycles):
            raise InputError("this crack has no life, so it has no history. The warning of its call says why.")
        outcome = str(np.asarray(self.outcome).item())
        found = history_of(self._call).assign_attrs(law=self._call.numbers["law"], outcome=outcome)
        return found.assign_attrs(_scales(self._call))


@overload
def life(
    solution: str | Solution, *, law: str | OwnLaw, block: Rows = ..., sequence: History = ...,
    sequence_layout: Text = ..., count_on: Weights = ..., one_repeat: Text = ..., rate_table: Rates = ...,
    smoothing: Text = ..., fit: Fit = ..., **inputs: Number,
) -> Life[float, float, str]: ...  # fmt: skip
@overload
def life(
    solution: str | Solution, *, law: Plain | OwnLaw, block: Rows = ..., sequence: History | Sequence[History] = ...,
    sequence_layout: Text = ..., count_on: Weights = ..., one_repeat: Plain = ..., rate_table: Rates = ...,
    smoothing: Text = ..., fit: Plain = ..., **inputs: Numbers,
) -> Life[Floats, Floats, Words]: ...  # fmt: skip
@overload
def life(
    solution: str | Solution, *, law: Plain | OwnLaw, **inputs: WithUnits | Tables
) -> Life[float | Floats, Quantity, str | Words]: ...
@overload
def life(
    solution: str | Solution, *, law: WithXarray | OwnLaw, **inputs: WithXarray | Tables
) -> Life[xr.DataArray, xr.DataArray, xr.DataArray]: ...
@overload
def life(
    solution: str | Solution, *, law: WithPandas | OwnLaw, **inputs: WithPandas | Tables
) -> Life[pd.Series, pd.Series, pd.Series]: ...
@overload
def life(solution: str | Solution, *, law: object, **inputs: object) -> Life[Ratios, Amounts, Outcomes]: ...
def life(  # type: ignore[misc]
    solution: str | Solution, *, law: Input | OwnLaw, block: Rows = None, sequence: History | Sequence[History] = None,
    sequence_layout: str | None = None, count_on: Weights = None, one_repeat: Input | None = None,
    rate_table: Rates = None, smoothing: str | None = None, law_units: str | tuple[str, str] | None = None,
    outside: Outside = "warn", unit: str | None = None, **inputs: object,
) -> Life[Ratios, Amounts, Outcomes]:  # fmt: skip
    """The cycles for a crack to grow from the size given until something ends it.

    Parameters
    ----------
    solution : str or Solution
        A name from `catalogue`, or the result of `define`.
    law : {"paris", "walker", "forman", "nasgro", "table"} or function
        The growth law. "paris" is da/dN = C·ΔKⁿ, "walker" is C·[ΔK·(1 − R)^(γ − 1)]ⁿ, and "forman" is
        C·ΔKⁿ/[(1 − R)·Kc − ΔK], with ``toughness`` as Kc.

        Your own law is a function that returns da/dN, written with NumPy's functions and ``np.where``, or such a
        formula as text. It takes by name any of ``delta_K``, ``K_max``, ``K_min``, ``R`` and the crack's ``size``.
        ``delta_K`` is ``K_max - K_min``, with any compressive part. Every other parameter, such as ``toughness`` or a
        constant of your own, is one of `inputs`, and may have a default. All are in the law's units.
    block : array_like or path, optional
        Rows of (maximum, minimum, cycles), or a file of them, repeated in their order in place of a constant
        ``stress_ratio``. The loads are multiples of those given. A list, a Series or a DataArray of blocks or of paths
        broadcasts like any other input.
    sequence : array_like, mapping or path, optional
        One repeat of a load history, as turning points or raw samples, or a file of them. It is counted by rainflow.
        The values are multiples of the loads given, and have no unit. A mapping or a DataFrame gives each load its own
        column, as in ``{"tension": bypass, "bearing": pin}``. An array of numbers is always one history; a list of
        arrays or of paths broadcasts as blocks do.
    sequence_layout : str, optional
        What a `sequence` or a `block` holds, where that does not show: "points", "nasgro", "afgrow", or its columns'
        names, as in "max,min,cycles" or "time,tension,bearing".
    count_on : str or mapping, optional
        For a sequence with several columns, the load on which the cycles are counted, or a weight for each load.
    one_repeat : str, optional
        What one repeat of the `block` or the `sequence` stands for, such as "1000 flights" or "2.5 years". The result
        then has ``service_life`` in those. Several broadcast, and must share their word.
    rate_table : array_like, mapping or path, optional
        For ``law="table"``: rows of (ΔK, da/dN) at R = 0, a mapping of such rows by R, or a file. Several broadcast as
        blocks do.
    smoothing : {"monotone"}, optional
        Puts a rising curve through a `rate_table` of measured points. Without it, points that fall are refused.
    law_units : str, optional
        The units of da/dN and of K in the law, such as "m, MPa√m". Give it if, and only if, the inputs state units.
    outside : {"warn", "nan", "raise", "ignore"}, default "warn"
        What to do about lives that are a lower bound or otherwise not valid.
    unit : str, optional
        The unit of the final lengths, if the inputs state theirs.
    **inputs : float, array_like or str
        All of these broadcast. Plain numbers must be in the units of the law: with C for metres a cycle and MPa√m,
        lengths are in metres and stresses in MPa. Or else state every unit, as in ``a="1 mm"``, and give `law_units`.

        - The starting crack and its part, as for `k`: lengths or ratios, and options such as ``fit="elasticity"``. Give
          no ``phi_deg`` and no ``tip``. ``print(sifgrid.solution(name))`` lists a solution's own.
        - Each load at the peak of the cycle, such as ``tension``, and ``stress_ratio`` R, the minimum load over the
          maximum; 0 by default.
        - The profiles of `k`, and their scales. ``varying_stress`` cycles as the other loads do. ``residual_stress``
          does not, nor do a surface crack's ``residual_0`` to ``residual_4``: their K shifts R, and not ΔK.
        - Any of the ends: ``final_size``, of the length in √(πa); ``final_size_a``, ``final_size_c`` and so on, of
          any growing length by name; ``toughness``, in the unit of K; and ``yield_strength``, of the net section. The
          first that is reached ends the life.
        - ``continuing_size``, to follow a hole with one crack to failure. It is the length c2 of a through crack on the
          hole's far side, which grows from the start and goes on when the near ligament has broken.
        - ``breakthrough="stop"``, to end at the depth's limit. Otherwise a crack that reaches that limit, or starts
          beyond it, goes on as a through crack.
        - ``coefficient`` C, ``exponent`` n and an optional ``threshold`` of ΔK; ``walker_exponent`` γ for "walker" and
          "table".
        - For "nasgro", ``toughness``, ``toughness_exponent`` q, ``constraint_factor`` α and ``flow_ratio`` (0.3 by
          default). A threshold needs ``threshold_exponent`` p. It is ``threshold``; or ``delta_k0`` or ``delta_k1``,
          with ``cth_plus``, ``cth_minus`` and the length ``intrinsic_size``.
        - ``retardation="willenborg"`` with ``shutoff_ratio``, or ``"wheeler"`` with ``wheeler_exponent``, so that an
          overload slows the cycles after it. Both need ``yield_strength`` σy and ``constraint`` I, which make the
          plastic zone (K/σy)²/(Iπ). None of these has a default. With ``net_section="ignored"``, the yield strength
          does not end the life.
        - Other codes' conventions, each off by default: ``crack_shape="fixed_ratio"`` or ``"fixed_length"``;
          ``surface_factor="beta_R"``, which lowers ΔK at a free surface; ``surface_angle_deg``, how far in from a free
          surface an end takes its K; and ``threshold_constraint_factor``, the α of the threshold in "nasgro".

    Returns
    -------
    Life
        With ``cycles``, ``repeats``, ``service_life``, each final length by its name, the ``outcome`` as a word and,
        for one crack, ``history()``. `Life` lists the outcomes. With "left_range" the cycles are a lower bound.

    See Also
    --------
    sweep : With ``find="life"``, lives on a grid.

    Examples
    --------
    >>> import sifgrid as sg
    >>> paris = {"law": "paris", "coefficient": 1e-10, "exponent": 3}  # metres and MPa
    >>> grown = sg.life("center_crack", a=0.001, tension=100, W=float("inf"), final_size=0.02, **paris)
    >>> round(grown.cycles, -2), grown.outcome
    (88200.0, 'final_size')
    >>> crack = {"a": 0.001, "tension": 100, "W": float("inf"), "final_size": 0.02}
    >>> flown = sg.life("center_crack", **crack, **paris, sequence=[0, 1, 0, 0.5], one_repeat="2 flights")
    >>> round(flown.repeats, -2), round(flown.service_life, -2), flown.service_unit
    (78400.0, 156800.0, 'flights')
    """
    check_policy(outside)
    entry = look_up(solution)
    inputs |= {"law": law, "block": block, "sequence": sequence, "sequence_layout": sequence_layout}
    inputs |= {"count_on": count_on, "one_repeat": one_repeat}
    inputs |= {"rate_table": rate_table, "smoothing": smoothing, "law_units": law_units}
    inputs = {name: value for name, value in inputs.items() if value is not None}
    if is_traced(inputs):
        raise InputError("a formula cannot call sg.life. It can call sg.beta, sg.kt and sg.compound.")
    call = read_call(for_inputs(LIFE.for_solutions(entry), inputs, entry), entry, inputs, unit)
    return life_from(call, dict(zip(call.question.outputs, answer_call(call, outside), strict=True)))


def life_from(call: Call, found: Mapping[str, Any]) -> Life[Any, Any, Any]:
    """`found` holds the call's outputs by name."""
    to_failure, settings = CONTINUING_SIZE in call.numbers and is_hole(call.solution), call.question.settled
    lengths = {name: found[FINAL + name] for name in (*call.solution.grows, *[FAR.length] * to_failure)}
    stages = {name: found[CYCLES_IN + name] for name, _ in stages_of(call.solution)} if to_failure else {}
    assert isinstance(settings, Settings)
    repeats = found["repeats"] if settings.histories else found["repeats"] * math.nan
    word, codes = settings.counted_in()["service_life"], found["outcome"]
    outcome = (
        OUTCOMES[int(codes)].word if type(codes) is float else in_words(LIFE, codes)
    )  # a user's loop is quicker so
    return Life(
        found["cycles"], found["final_a"], found["final_c"], outcome, lengths,
        _of_one_crack(call, found["cycles"]), repeats, found["service_life"] * (1 if word else math.nan), word,
        stages,
    )  # fmt: skip


def _scales(call: Call) -> dict[str, Any]:
    """What turns the cycles of one crack into repeats, and into the user's own terms."""
    settings = call.question.settled
    if not (isinstance(settings, Settings) and settings.histories):
        return {}
    cycles = settings.histories[int(call.numbers.get("sequence", call.numbers.get("block", 0)))].cycles
    if not settings.one_repeat:
        return {"cycles_per_repeat": cycles}
    amount, word = each(settings.one_repeat)[int(call.numbers.get("one_repeat", 0))]
    return {"cycles_per_repeat": cycles, "service_per_cycle": amount / cycles, "service_unit": word}


def _of_one_crack(call: Call, cycles: Any) -> Call | None:
    """The call with its own copy of each number, so that a history is of this life whatever the user edits later."""
    if np.ndim(cycles):
        return None
    return call._replace(
        numbers={
            name: x if isinstance(x, float | int | str) else np.asarray(x).item() for name, x in call.numbers.items()
        }
    )
