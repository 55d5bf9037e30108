"""Seeded lives, and their answers by SciPy on the NumPy baselines."""

import numpy as np

from benchmarks.baselines import BASELINES, growth

LOADS = ("tension", "bending", "bearing")
RATE_TABLE = [(0.3, 1e-12), (3, 8e-10), (5, 9e-9), (12, 2e-7), (25, 1.5e-6), (60, 9e-5), (400, 1e-1)]
FRONT = np.radians(np.linspace(0, 90, 361))
# What each solution goes on as, and the limits of both, from the catalogue's text.
THROUGH = {"surface_crack": ("center_crack", "a"), "hole_corner_crack": ("hole_through_crack", "c")}
BEYOND = {
    "surface_crack": lambda a, c, W, **_: max(a / c / 2, 4 * c / W) - 1,
    "hole_corner_crack": lambda a, c, D, W, **_: max(a / c / 2, 0.2 * c / a, 2 * (D + 2 * c) / W) - 1,
    "center_crack": lambda a, W: a / W - 0.499,
    "hole_through_crack": lambda c, D, W, **_: max(2 * c / (W - D) / 0.8, c / D / 7.5) - 1,
}


def k(name, loads, size, **shape):
    return sum(value * BASELINES[name](loading=load, **shape) for load, value in loads.items()) * np.sqrt(np.pi * size)


def life(name, block=None, **inputs):
    """The cycles, a, c and outcome of a part-through crack."""
    loads = {load: inputs.pop(load) for load in LOADS if load in inputs}
    start, final, toughness = (inputs.pop("a"), inputs.pop("c")), inputs.pop("final_size"), inputs["toughness"]
    part = {key: inputs.pop(key) for key in ("t", "D", "W", "cracks") if key in inputs}
    peak = max(row[0] for row in block) if block else 1

    def rate(K, size):
        if block is None:
            return growth.rate(K, size, **inputs)
        each = [n * growth.rate(top * K, size, stress_ratio=low / top, **inputs) for top, low, n in block if top > 0]
        return sum(each) / sum(row[2] for row in block)

    def stops(K, size):
        return -1 if block else 1e-7 - growth.above_threshold(K, size, **inputs)

    def on_front(y, phi):
        return k(name, loads, y[0], a=y[0], c=y[1], phi=phi, **part)

    ends = {
        "fracture": lambda y: peak * on_front(y, FRONT).max() / toughness - 1,
        "final_size": lambda y: y[0] / final - 1,
        "arrested": lambda y: stops(on_front(y, FRONT[[-1, 0]]).max(), y[0]),
        "breakthrough": lambda y: y[0] / part["t"] - 0.8,
        "left_range": lambda y: BEYOND[name](*y, **part),
    }
    cycles, (a, c), outcome = growth.grow(lambda y: [rate(K, y[0]) for K in on_front(y, FRONT[[-1, 0]])], start, ends)
    if outcome != "breakthrough" or loads.pop("bending", 0):
        return cycles, a, c, outcome.replace("breakthrough", "left_range")
    (through, length), t = THROUGH[name], part.pop("t")
    if final <= t:
        return cycles, t, c, "final_size"

    def K(y):
        return k(through, loads, y[0], **{length: y[0]}, **part)

    ends = {
        "fracture": lambda y: peak * K(y) / toughness - 1,
        "final_size": lambda y: y[0] / final - 1,
        "left_range": lambda y: BEYOND[through](*y, **part),
        "arrested": lambda y: stops(K(y), y[0]),
    }
    more, (c,), outcome = growth.grow(lambda y: [rate(K(y), y[0])], [c], ends)
    return (np.inf if outcome == "arrested" else cycles + more), t, c, outcome


def draw(name, law, random, nearness):
    """In metres and MPa. The threshold, if any, is the share `nearness` below the larger ΔK at the start."""
    a, t = random.uniform(3e-4, 1.5e-3), random.uniform(4e-3, 9e-3)
    shape = {"a": a, "c": a / random.uniform(0.35, 1.9), "t": t, "W": random.uniform(0.1, 0.3)}
    loads = {"tension": random.uniform(60, 160)}
    if name == "hole_corner_crack":
        shape |= {"D": t * random.uniform(1, 2), "cracks": 1}
        loads["bearing"] = random.uniform(0, 150)
    else:
        loads["bending"] = random.choice([0, 0, random.uniform(0, 120)])
    R, K = random.uniform(-1, 0.7), k(name, loads, a, phi=FRONT, **shape)
    case = {"law": law, "stress_ratio": R, "toughness": K.max() * random.uniform(1.2, 6)}
    case["final_size"] = t * random.uniform(0.4, 3)
    if law != "table":
        case |= {"coefficient": 10 ** random.uniform(-11, -9), "exponent": random.uniform(2, 4.5)}
    if law in ("walker", "table"):
        case["walker_exponent"] = random.uniform(0.3, 0.9)
    share = 1 - (nearness or 0)
    if law == "nasgro":
        case |= {"threshold_exponent": random.uniform(0.2, 1.2), "toughness_exponent": random.uniform(0.2, 1.2)}
        case |= {"constraint_factor": random.uniform(1, 3), "intrinsic_size": 38.1e-6}
        case |= {"cth_plus": random.uniform(0, 2), "cth_minus": random.uniform(0, 0.3)}
        case["delta_k0"] = share * (1 - R) * K[[0, -1]].max() / growth.nasgro_threshold(R, a, case | {"delta_k0": 1})
    elif nearness:
        case["threshold"] = share * (1 - max(R, 0)) * K[[0, -1]].max()
    return shape | loads | case | ({"rate_table": RATE_TABLE} if law == "table" else {})


def stacked(cases):
    whole = ("law", "cracks", "rate_table", "block")
    return {key: value if key in whole else np.array([case[key] for case in cases]) for key, value in cases[0].items()}
