"""A crack between two edges and a hole, compounded at both tips from the catalogue alone."""

from math import inf

import sifgrid as sg

A, W, B, D, S = 1.25, 6.0, 2.45, 1.0, 2.55  # B is to the left edge; the hole lies S to the right


def main() -> dict[str, list[float]]:
    found = {}
    for name, towards_left, towards_right in (("left tip", "near", "far"), ("right tip", "far", "near")):
        # Each boundary alone, as if the others were far away.
        found[name] = betas = [
            sg.beta("offset_crack", a=A, b=B, W=inf, tip=towards_left),
            sg.beta("offset_crack", a=A, b=W - B, W=inf, tip=towards_right),
            sg.beta("crack_near_hole", a=A, D=D, s=S, tip=towards_right),
        ]
        print(f"{name}: left edge {betas[0]:.3f}, right edge {betas[1]:.3f}, hole {betas[2]:.3f}")
        print("  " + ", ".join(f"{way} {sg.compound(betas, way):.3f}" for way in ("additive", "product", "gap")))
    return found


if __name__ == "__main__":
    main()
