"""How an overload slows the cycles that follow it."""

from ...solutions.declaration import Choice

OPTIONS: dict[str, tuple[Choice, ...]] = {"retardation": ("none", "willenborg", "wheeler")}
INPUTS = {"constraint": "ratio", "shutoff_ratio": "ratio", "wheeler_exponent": "ratio"}
