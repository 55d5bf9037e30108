"""One small sweep of each kind."""

import numpy as np

import sifgrid as sg

HOLE = {
    "solution": "hole_corner_crack",
    "cracks": [1, 2],
    "a_over_c": np.linspace(0.1, 2, 7),
    "a_over_t": np.linspace(0.1, 1, 5),
    "W_over_D": [2, 8, np.inf],
    "D_over_t": 2,
    "phi_deg": np.linspace(0, 90, 10),
}
LOADED = HOLE | {"t": "5 mm", "tension": "100 MPa", "bending": ["0 MPa", "50 MPa"]}
CASES = {"=one": {"solution": "edge_crack"}, "both sides": {"solution": "double_edge_crack"}}
KINDS = {
    "plain": HOLE,
    "one point": {"solution": "edge_crack", "a_over_W": 0.3},
    "single precision": HOLE | {"dtype": "float32", "loading": ["tension", "bearing"]},
    "loaded": LOADED,
    "worst on the front": LOADED | {"max_over": "phi_deg"},
    "least of all": HOLE | {"a_over_t": [0.2, 0.4, 0.6], "min_over": [name for name in HOLE if name[0] in "caWp"]},
    "cases": {"cases": CASES, "a": np.linspace(0, 0.7, 50), "W": 1, "tension": 10},
    "worst case": {
        "cases": CASES,
        "a_over_W": np.linspace(0, 0.4, 50),
        "fit": ["tada", "polynomial"],
        "max_over": "case",
    },
    "sampled": {"solution": "edge_crack", "W": [1, 2], **sg.sample(64, a=(0.1, 0.5), tension=(5, 10))},
    "critical size": {
        "solution": "edge_crack",
        "find": "critical_size",
        "W": np.linspace(1, 4, 45),
        "tension": [0, 20],
        "toughness": 30,
    },
    "strength": {
        "solution": "edge_crack",
        "find": "residual_strength",
        "a": np.linspace(0.1, 1, 45),
        "W": 4,
        "toughness": 30,
    },
}
