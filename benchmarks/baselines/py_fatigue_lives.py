"""Times py_fatigue, which needs an older numba and so an environment of its own. JSON in, and JSON out."""

import contextlib
import io
import json
import sys
import time

import numpy as np


def main() -> None:
    import py_fatigue as pf
    from py_fatigue.damage.crack_growth import get_crack_growth

    case = json.load(sys.stdin)
    law = pf.ParisCurve(case["exponent"], case["coefficient"], critical=case["toughness"])

    def life(a: float, stress: float, most: float) -> float:
        cycles = pf.CycleCount(count_cycle=np.array([most]), stress_range=np.array([stress]), mean_stress=np.zeros(1))
        return float(get_crack_growth(cycles, law, pf.geometry.InfiniteSurface(initial_depth=a)).final_cycles)

    rows = list(zip(case["a"], case["tension"], case["most_cycles"], strict=True))
    with contextlib.redirect_stdout(io.StringIO()):  # it prints each fracture
        life(*rows[0])
        start = time.perf_counter()
        lives = [life(*row) for row in rows]
    json.dump({"seconds": time.perf_counter() - start, "cycles": lives}, sys.stdout)


if __name__ == "__main__":
    main()
