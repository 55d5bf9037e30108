"""The growth laws: da/dN of one cycle, from its maximum K and its stress ratio R."""

import math
from collections.abc import Collection, Mapping
from typing import ClassVar

from ....maths.control import unless
from ....maths.expr import FALSE, ONE, Expr, lift, where
from ....maths.functions import clip, cospi, exp2, is_finite, log2, maximum, polynomial, power, sqrt
from .curves import MOST_HALVINGS
from .table import RateTable

CONSTANTS = {
    "coefficient": "ratio", "exponent": "ratio", "threshold": "intensity", "walker_exponent": "ratio",
    "constraint_factor": "ratio", "flow_ratio": "ratio", "threshold_exponent": "ratio", "toughness_exponent": "ratio",
    "delta_k0": "intensity", "delta_k1": "intensity", "cth_plus": "ratio", "cth_minus": "ratio",
    "intrinsic_size": "length", "threshold_constraint_factor": "ratio",
}  # fmt: skip
_RANGES = {
    "threshold": (0, math.inf), "walker_exponent": (0, 2), "constraint_factor": (1, 3), "flow_ratio": (0, 0.99),
    "threshold_exponent": (0, math.inf), "toughness_exponent": (0, math.inf), "delta_k0": (0, math.inf),
    "delta_k1": (0, math.inf), "intrinsic_size": (0, math.inf), "threshold_constraint_factor": (1, 3),
}  # fmt: skip
TOLERATED_SHARE = 0.1  # of the growth, which may come from cycles beyond a table over R without a warning
_ROUNDING = 1e-9
_PAST_THE_POLE = 1e-12  # a step may look beyond fracture, and the rate must stay a number there


class Law:
    """`values` holds the inputs by name, and `factors` turn the law's length and its K into the working units.

    Except in NASGRO's law, the compressive part of a cycle does nothing.
    """

    needs: ClassVar[tuple[str, ...]] = ("coefficient", "exponent")
    may_take: ClassVar[tuple[str, ...]] = ("threshold",)
    feels_compression = has_pole = False

    def __init__(self, values: Mapping[str, Expr], factors: tuple[float, float]) -> None:
        self.values, (self.length_unit, self.K_unit) = values, factors

    @classmethod
    def fault(cls, given: Collection[str]) -> str:
        """What is wrong with these names, beyond a lack of `needs`."""
        return ""

    @property
    def degree(self) -> Expr | None:
        """n, if the rate is in proportion to Kⁿ."""
        return None

    @property
    def powers(self) -> tuple[Expr, Expr, Expr | None] | None:
        """C in the working units, n and Walker's γ, if the law is Paris's or Walker's above its threshold."""
        return None

    @property
    def last_range(self) -> Expr | None:
        """The `entry` past which the law says nothing."""
        return None

    def conditions(self, lowest_ratio: Expr, highest_ratio: Expr) -> dict[str, Expr]:
        """What the constants must satisfy, for cycles with R between these."""
        found = {}
        for name in (name for name in (*self.needs, *self.may_take) if name in self.values and name in CONSTANTS):
            value, (low, high) = self.values[name], _RANGES.get(name, (-math.inf, math.inf))
            if name in ("coefficient", "exponent"):
                found[f"a finite {name} > 0"] = is_finite(value) & (value > 0)
            else:
                text = f"{low} ≤ {name} ≤ {high}" if high < math.inf else f"a finite {name}" + " ≥ 0" * (low == 0)
                found[text] = is_finite(value) & (value >= low) & (value <= high)
        return found

    def rate(self, K: Expr, R: Expr, size: Expr) -> Expr:
        return where(self._grows(K, R), self._above_threshold(K, R), 0)

    def entry(self, K: Expr, R: Expr) -> Expr:
        """The range of K at which the law is entered."""
        return K * (1 - maximum(R, 0))

    def is_below_the_table(self, K: Expr, R: Expr) -> Expr:
        """Whether the cycle grows the crack at a range below the law's data."""
        return FALSE

    def growth_beyond_the_table(self, K: Expr, R: Expr) -> Expr:
        """Its mean over the cycles is above 0 if those beyond a table over R cause more than `TOLERATED_SHARE`."""
        return lift(0)

    def _grows(self, K: Expr, R: Expr) -> Expr:
        K_range = K * (1 - maximum(R, 0))
        return (K_range > 0) & (K_range >= self.values.get("threshold", 0))

    def _above_threshold(self, K: Expr, R: Expr) -> Expr:
        return self._power_law(self.entry(K, R))

    def _power_law(self, K_range: Expr) -> Expr:
        C = self.length_unit * self.values["coefficient"]
        return C * power(K_range * (1 / self.K_unit), self.values["exponent"])

    def _short_of_fracture(self, K: Expr) -> Expr:
        return maximum(1 - K * (1 / self.values["toughness"]), _PAST_THE_POLE)


class Paris(Law):
    """C·ΔKⁿ"""

    @property
    def degree(self) -> Expr | None:
        return None if "threshold" in self.values else self.values["exponent"]

    @property
    def powers(self) -> tuple[Expr, Expr, Expr | None] | None:
        gamma = self.values["walker_exponent"] if "walker_exponent" in self.needs else None
        return self._power_law(ONE), self.values["exponent"], gamma


class Walker(Paris):
    """C·[ΔK·(1 − R)^(γ − 1)]ⁿ"""

    needs = (*Law.needs, "walker_exponent")

    def entry(self, K: Expr, R: Expr) -> Expr:
        return K * power(1 - maximum(R, 0), self.values.get("walker_exponent", ONE))


class Forman(Law):
    """C·ΔKⁿ/[(1 − R)·Kc − ΔK]"""

    needs = (*Law.needs, "toughness")
    has_pole = True

    def conditions(self, lowest_ratio: Expr, highest_ratio: Expr) -> dict[str, Expr]:
        finite = {"a finite toughness, in Forman's law": is_finite(self.values["toughness"])}
        return super().conditions(lowest_ratio, highest_ratio) | finite

    def _above_threshold(self, K: Expr, R: Expr) -> Expr:
        room = self.entry(self.values["toughness"], R) * (1 / self.K_unit)
        return self._power_law(self.entry(K, R)) / (room * self._short_of_fracture(K))


class Nasgro(Law):
    """C·[ΔK·(1 − f)/(1 − R)]ⁿ·(1 − ΔKth/ΔK)^p/(1 − Kmax/Kc)^q, with Newman's closure f"""

    _THRESHOLDS = ("threshold", "delta_k0", "delta_k1")
    _SHAPE_OF_THRESHOLD = ("cth_plus", "intrinsic_size", "cth_minus", "threshold_constraint_factor")
    needs = (*Law.needs, "toughness", "toughness_exponent", "constraint_factor")
    may_take = ("flow_ratio", "threshold_exponent", *_THRESHOLDS, *_SHAPE_OF_THRESHOLD)
    feels_compression = has_pole = True

    @classmethod
    def fault(cls, given: Collection[str]) -> str:
        thresholds = [name for name in cls._THRESHOLDS if name in given]
        if len(thresholds) > 1:
            return f"takes one of threshold, delta_k0 and delta_k1, not {' and '.join(thresholds)}"
        varies = thresholds not in ([], ["threshold"])
        for name in ["threshold_exponent"] * len(thresholds) + [*cls._SHAPE_OF_THRESHOLD[:2]] * varies:
            if name not in given:
                return f"needs {name} beside {thresholds[0]}"
        idle = [name for name in cls._SHAPE_OF_THRESHOLD if name in given and not varies]
        return f"uses {idle[0]} only with delta_k0 or delta_k1" if idle else ""

    def conditions(self, lowest_ratio: Expr, highest_ratio: Expr) -> dict[str, Expr]:
        found = super().conditions(lowest_ratio, highest_ratio)
        if "cth_plus" in self.values and "cth_minus" not in self.values:
            found["cth_minus, since R < 0"] = ~(lowest_ratio < 0)
        return found

    def _closure(self, R: Expr, alpha: Expr) -> tuple[Expr, Expr]:
        """f, and its value A0 at R = 0."""
        s = self.values.get("flow_ratio", lift(0.3))
        A0 = polynomial(alpha, 0.825, -0.34, 0.05) * power(cospi(s / 2), 1 / alpha)
        A1 = (0.415 - 0.071 * alpha) * s
        A3 = 2 * A0 + A1 - 1
        A2 = 1 - A0 - A1 - A3
        return where(R >= 0, maximum(R, polynomial(R, A0, A1, A2, A3)), A0 + A1 * maximum(R, -2)), A0

    def _threshold(self, R: Expr, size: Expr) -> Expr | None:
        """ΔK0·√(a/(a + a0))/[(1 − f)/((1 − A0)(1 − R))]^(1 + Cth·R),  ΔK1 = ΔK0·(1 − A0)^(1 + Cth⁺)"""
        values = self.values
        f, A0 = self._closure(R, values.get("threshold_constraint_factor", values["constraint_factor"]))
        if "cth_plus" not in values:
            return values.get("threshold")
        if (at_zero := values.get("delta_k0")) is None:
            at_zero = values["delta_k1"] / power(1 - A0, 1 + values["cth_plus"])
        spread = where(R >= 0, values["cth_plus"], values.get("cth_minus", 0))
        long_crack = at_zero / power((1 - f) / ((1 - A0) * (1 - R)), 1 + spread * R)
        return long_crack * sqrt(size / (size + values["intrinsic_size"]))

    def rate(self, K: Expr, R: Expr, size: Expr) -> Expr:
        K_range, threshold = K * (1 - R), self._threshold(R, size)
        doublings = -self.values["toughness_exponent"] * log2(self._short_of_fracture(K))
        if threshold is not None:
            doublings += self.values["threshold_exponent"] * log2(1 - threshold / K_range)
        rate = self._power_law(K * (1 - self._closure(R, self.values["constraint_factor"])[0])) * exp2(doublings)
        return where(K_range > (0 if threshold is None else threshold), rate, 0)


class Tabulated(Walker):
    """Straight lines in log–log through (ΔK, da/dN), of which the first goes on below the table.

    One curve is entered at Walker's ΔK. Between several, `curves` says how R acts.
    """

    needs = ("rate_table",)
    may_take = ("threshold", "walker_exponent")

    @property
    def degree(self) -> None:
        return None

    @property
    def powers(self) -> None:
        return None

    @property
    def last_range(self) -> Expr:
        return self._table.header.last_range

    @property
    def _table(self) -> RateTable:
        return RateTable(self.values["rate_table"])

    def conditions(self, lowest_ratio: Expr, highest_ratio: Expr) -> dict[str, Expr]:
        found, table = super().conditions(lowest_ratio, highest_ratio), self._table
        if "walker_exponent" not in self.values:
            is_above = table.is_one_curve & (highest_ratio > table.header.last_ratio * (1 + _ROUNDING))
            found["walker_exponent, since the table is for R = 0, or for one R below that of a cycle"] = ~is_above
        return found

    def entry(self, K: Expr, R: Expr) -> Expr:
        """In a table over R it is K over that of the last row, so `last_range` is 1."""

        def per_K(R: Expr) -> Expr:
            shift, halvings = self._among_the_curves(R)
            return exp2(shift - self._table.bands.ends(halvings)[1])

        is_one_curve = self._table.is_one_curve
        return where(is_one_curve, self._range_on_one_curve(K, R), K * unless(is_one_curve, per_K, R))

    def is_below_the_table(self, K: Expr, R: Expr) -> Expr:
        is_below = self._range_on_one_curve(K, R) < (1 - _ROUNDING) * self._table.header.first_range
        return self._grows(K, R) & is_below

    def growth_beyond_the_table(self, K: Expr, R: Expr) -> Expr:
        def excess(K: Expr, R: Expr) -> Expr:
            shift, halvings = self._among_the_curves(R)
            is_beyond = log2(K) + shift < self._table.bands.ends(halvings)[0] - _ROUNDING
            if "walker_exponent" not in self.values:
                is_beyond |= self._table.header.last_ratio + _ROUNDING < R
            return exp2(self._log_rate_over_R(K, R)) * (where(is_beyond, 1, 0) - TOLERATED_SHARE)

        is_one_curve = self._table.is_one_curve
        return where(self._grows(K, R) & ~is_one_curve, unless(is_one_curve, excess, K, R), 0)

    def _above_threshold(self, K: Expr, R: Expr) -> Expr:
        table = self._table
        on_one_curve = table.log_rate(log2(self._range_on_one_curve(K, R)))
        return exp2(where(table.is_one_curve, on_one_curve, unless(table.is_one_curve, self._log_rate_over_R, K, R)))

    def _range_on_one_curve(self, K: Expr, R: Expr) -> Expr:
        gamma = self.values.get("walker_exponent", ONE)
        return super().entry(K, R) * power(1 - self._table.header.first_ratio, 1 - gamma)

    def _log_rate_over_R(self, K: Expr, R: Expr) -> Expr:
        shift, halvings = self._among_the_curves(R)
        return self._table.bands.log_rate(log2(K) + shift, halvings)

    def _among_the_curves(self, R: Expr) -> tuple[Expr, Expr]:
        """What Walker's equation adds to log₂ K to bring a cycle to the nearest curve, and its halvings of 1 − R there.

        Without γ, a cycle below the first curve keeps its ΔK, and the table's own trend goes on above the last.
        """
        header, gamma = self._table.header, self.values.get("walker_exponent")
        last = lift(MOST_HALVINGS) if gamma is None else -log2(1 - header.last_ratio)
        own = -log2(1 - R)
        halvings = clip(own, -log2(1 - header.first_ratio), last)
        return (ONE if gamma is None else gamma) * (maximum(halvings, 0) - maximum(own, 0)), halvings


LAWS: dict[str, type[Law]] = {"paris": Paris, "walker": Walker, "forman": Forman, "nasgro": Nasgro, "table": Tabulated}
