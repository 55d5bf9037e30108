"""The reference for lives in order: one cycle at a time, with K found anew for each, and the models as published."""

import itertools
import math
from typing import NamedTuple

import numpy as np

import sifgrid as sg
from benchmarks.baselines import growth

FRONT = np.radians(np.linspace(0, 90, 46))
PART = ("t", "D", "W", "b")
# What each goes on as at a/t = 0.9, by elasticity, and which of its lengths goes on from c.
THROUGH = {"surface_crack": ("center_crack", "a"), "hole_corner_crack": ("hole_through_crack", "c")}


class Ended(NamedTuple):
    cycles: int
    a: float
    c: float
    outcome: str


class Crack:
    """K under each unit load, from the scalar kernels, which have tests of their own."""

    def __init__(self, name, inputs):
        self.entry, self.has_front = sg.solution(name), sg.solution(name).angle == "phi"
        options = {key: inputs[key] for key in ("cracks", "fit") if inputs.get(key) in self.entry.options.get(key, ())}
        self.loads = {load: inputs[load] for load in self.entry.load_names if load in inputs}
        self.kernels = {load: sg.kernel(name, loading=load, **options) for load in self.loads}
        self.part = [inputs[length] for length in self.entry.lengths[len(self.entry.grows) :]]
        self.angles = [(math.pi / 2,), (0.0,)] if self.has_front else [()]

    def each_K(self, lengths, angle):
        root = math.sqrt(math.pi * lengths[0])
        return {
            load: self.loads[load] * root * beta(*lengths, *self.part, *angle) for load, beta in self.kernels.items()
        }


def K_at(each, instant):
    """`instant` is a multiple of all the loads, or one for each."""
    total = 0
    for load, K in each.items():
        multiple = 1 if load.startswith("residual") else instant[load] if isinstance(instant, dict) else instant
        total += K * (max(multiple, 0) if load == "bearing" else multiple)
    return total


def advance(top, bottom, size, tip, edge, inputs):
    """Of one point in one cycle, and its edge e."""
    if top <= 0:
        return 0, edge
    model, factor = inputs.get("retardation"), 1
    if model:
        strength, per_length = inputs["yield_strength"], inputs["constraint"] * math.pi
        zone = (top / strength) ** 2 / per_length
        edge = max(edge, tip + zone)
    if model == "willenborg":
        phi = max(1 - inputs.get("threshold", 0) / top, 0) / (inputs["shutoff_ratio"] - 1)
        reduction = phi * (strength * math.sqrt(per_length * (edge - tip)) - top)
        top, bottom = top - reduction, bottom - reduction
    if model == "wheeler":
        factor = (zone / (edge - tip)) ** inputs["wheeler_exponent"]
    return (factor * growth.rate(top, size, stress_ratio=max(bottom / top, -100), **inputs) if top > 0 else 0), edge


def cycles_of(block):
    return [(peak, valley) for peak, valley, count in block for _ in range(count)]


def life(name, cycles, most=10**6, **inputs):
    """`cycles` are one repeat of (peak, valley). A final size is one of the through crack, or else of the depth."""
    crack, toughness = Crack(name, inputs), inputs.get("toughness", math.inf)
    lengths = [inputs[length] for length in crack.entry.grows]
    edges, depth = [0] * len(lengths), []
    for count, ends in enumerate(itertools.islice(itertools.cycle(cycles), most)):
        if crack.has_front and lengths[0] >= 0.9 * inputs["t"] and inputs.get("final_size", math.inf) > inputs["t"]:
            crack, lengths, edges, depth = Crack(THROUGH[name][0], inputs), lengths[1:], edges[1:], [inputs["t"]]
        found = [*depth, *lengths, math.nan][:2]
        if lengths[0] >= inputs.get("final_size", math.inf):
            return Ended(count, *found, "final_size")
        at_points = [sorted(K_at(crack.each_K(lengths, angle), end) for end in ends) for angle in crack.angles]
        if any(math.isnan(K) for pair in at_points for K in pair):
            return Ended(count, *found, "left_range")
        largest = max(top for _, top in at_points)
        if crack.has_front and largest > 0.8 * toughness:
            largest = max(K_at(crack.each_K(lengths, (phi,)), end) for phi in FRONT for end in ends)
        if largest >= toughness:
            return Ended(count, *found, "fracture")
        steps = [
            advance(top, bottom, lengths[0], tip, edge, inputs)
            for (bottom, top), tip, edge in zip(at_points, lengths, edges, strict=True)
        ]
        lengths, edges = [tip + more for tip, (more, _) in zip(lengths, steps, strict=True)], [e for _, e in steps]
    return Ended(most, *found, "unfinished")


def draw_block(random, levels):
    """Gusts, with a few overloads. Some rows are runs that are long enough to be taken in strides."""
    peaks = np.where(random.random(levels) < 0.1, random.uniform(1.1, 1.7, levels), random.uniform(0.4, 1, levels))
    counts = np.where((random.random(levels) < 0.15) & (peaks < 1), random.integers(2, 300, levels), 1)
    valleys = peaks * random.uniform(-0.4, 0.7, levels)
    return list(zip(peaks.tolist(), valleys.tolist(), counts.tolist(), strict=True))


def draw(name, law, model, random, quickness=1):
    """In metres and MPa, with a life of some thousands of cycles over `quickness`."""
    t, a = random.uniform(4e-3, 8e-3), random.uniform(6e-4, 2e-3)
    case = {"law": law, "tension": random.uniform(90, 150), "W": random.uniform(0.1, 0.2), "a": a}
    case |= {"toughness": random.uniform(25, 70), "final_size": random.uniform(0.012, 0.02)}
    if name in THROUGH:
        case |= {"c": a / random.uniform(0.6, 1.3), "t": t, "fit": "elasticity"}
    if name == "hole_corner_crack":
        case |= {"D": t * random.uniform(1, 2), "cracks": 1, "bearing": random.uniform(0, 120)}
    n = random.uniform(2.5, 4)
    case |= {"exponent": n, "coefficient": quickness * 3e-6 / 12**n * (30 if law == "forman" else 1)}
    if law in ("walker", "table"):
        case["walker_exponent"] = random.uniform(0.3, 0.8)
    if law == "table":
        del case["exponent"], case["coefficient"]
        case["rate_table"] = [(K, quickness * rate) for K, rate in ((1, 2e-9), (6, 4e-7), (20, 1e-5), (200, 3e-2))]
    if law == "nasgro":
        case |= {"threshold_exponent": 0.5, "toughness_exponent": random.uniform(0.3, 1), "constraint_factor": 2}
        case |= {"delta_k0": random.uniform(1, 3), "intrinsic_size": 38e-6, "cth_plus": 1.5, "cth_minus": 0.1}
    elif law != "paris":
        case["threshold"] = random.uniform(1, 3)
    if model:
        case |= {"retardation": model, "yield_strength": random.uniform(400, 600), "constraint": random.uniform(1, 3)}
        case["net_section"] = "ignored"
        case |= {"shutoff_ratio": random.uniform(2.2, 4)} if model == "willenborg" else {}
        case |= {"wheeler_exponent": random.uniform(0.5, 2)} if model == "wheeler" else {}
    return case
