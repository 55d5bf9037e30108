"""Prints tables of speed ratios. Both sides of each ratio are timed in this run, and must give the same numbers."""

import argparse
import warnings

import sifgrid as sg

from . import batch, core, fits, lives, methods, own, peers, plane, profiles, retardation, start, stores, tips, waits
from .timing import print_table, settle_allocator

SECTIONS = {
    "scattered": core.scattered_headline,
    "grid": core.hole_grid,
    "orders": core.axis_orders,
    "axes": core.few_axes,
    "fits": fits.fits,
    "own": own.own,
    "lives": lives.lives,
    "retardation": retardation.retardation,
    "profiles": profiles.profiles,
    "waits": waits.waits,
    "tips": tips.tips,
    "peers": peers.peers,
    "methods": methods.methods,
    "plane": plane.plane_parts,
    "start": start.start,
    "stores": stores.stores,
    "batch": batch.batch,
    "catalogue": core.catalogue,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"all, or any of: {', '.join(SECTIONS)} (default: scattered grid)")
    chosen = parser.parse_args().sections or ["scattered", "grid"]
    for name in set(chosen) - {*SECTIONS, "all"}:
        parser.error(f"there is no section {name!r}")
    warnings.simplefilter("error", sg.RangeWarning)
    settle_allocator()
    for name, section in SECTIONS.items():
        if name in chosen or "all" in chosen:
            print_table(name, list(section()))
