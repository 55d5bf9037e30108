"""Reads a part's lines and arcs from a DXF drawing."""

from __future__ import annotations

import itertools
import math
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from ..errors import InputError, unknown
from ..files.paths import local_path
from ..files.writing import need
from .edges import Edge, as_point, bounds, encloses, place, signed_area
from .part import Part
from .shapes import MAX_EDGES, Shape, closed

_JOINED = 1e-6  # ends that are this close, as a share of the drawing's size, are one point
_CURVES = ("LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE")
_NAMED = re.compile(r"(crack|hole|edge)s?(?:[_ -](.+)|\d*)", re.IGNORECASE)
_BROKEN_LINE = re.compile(r"cent|dash|hidden|phantom|dot|divide|border|acad_iso", re.IGNORECASE)
_MAX_ENTITIES = 100_000


class _Drawn(NamedTuple):
    edge: Edge
    layer: str


def _role(layer: str) -> tuple[str, str]:
    """What a layer's name says of its lines: "crack", "hole", "edge" or nothing, and the name that it gives them."""
    if layer.lower() in ("top", "bottom"):
        return "edge", layer.lower()
    found = _NAMED.fullmatch(layer)
    return (found[1].lower(), found[2] or "") if found else ("", "")


def _curves(entities: Iterable[Any], inherited: str = "0", depth: int = 0) -> Iterator[tuple[Any, str]]:
    """Each curve with its layer, with blocks opened. Text, dimensions and hatching are passed over."""
    if depth > 20:
        raise InputError("its blocks contain one another without end.")
    for entity in entities:
        if entity.dxftype() not in ("INSERT", *_CURVES):
            continue
        layer = inherited if entity.dxf.layer == "0" else entity.dxf.layer
        if entity.dxftype() != "INSERT":
            yield entity, layer
            continue
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield from _curves(copy.virtual_entities(), layer, depth + 1)


def _is_shown(entity: Any, layer: str, document: Any) -> bool:
    """Whether it is a visible, solid line, and not a centre line or a hidden one. A crack may have any style."""
    style = document.layers.get(layer) if layer in document.layers else None
    if entity.dxf.invisible or layer.lower() == "defpoints" or (style and (style.is_off() or style.is_frozen())):
        return False
    linetype = style.dxf.linetype if style and entity.dxf.linetype.upper() == "BYLAYER" else entity.dxf.linetype
    return _role(layer)[0] == "crack" or not _BROKEN_LINE.search(linetype)


def _edges(entity: Any, layer: str) -> Iterator[Edge]:
    def flat(point: Any) -> complex:
        return as_point((point.x, point.y), f"a point on layer {layer!r}")

    kind = entity.dxftype()
    if kind == "LINE":
        if (start := flat(entity.dxf.start)) != (end := flat(entity.dxf.end)):
            yield Edge(start, end)
    elif kind in ("ARC", "CIRCLE"):
        normal = entity.dxf.extrusion.normalize()
        if abs(normal.z) < 1 - 1e-9:
            raise InputError(f"an arc on layer {layer!r} does not lie in the x–y plane.")
        first, last = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        sweep = (last - first) % 360 or 360
        points = [flat(point) for point in entity.vertices([first, first + sweep / 2, first + sweep])]
        for start, end in itertools.pairwise(points):
            if start != end:
                yield Edge(start, end, math.copysign(math.radians(sweep / 2), normal.z))
    elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)):
        for piece in entity.virtual_entities():
            yield from _edges(piece, layer)
    else:
        raise InputError(
            f"layer {layer!r} holds {'an' if kind[0] == 'E' else 'a'} {kind}, and a part is made of lines and arcs. "
            "Convert it to those, or choose other layers."
        )


def _read(path: Any, layers: Sequence[str] | None) -> list[_Drawn]:
    ezdxf = need("ezdxf", "dxf", "reading a DXF file")
    try:
        document = ezdxf.readfile(path)
    except FileNotFoundError:
        raise InputError("there is no such file.") from None
    except Exception as fault:  # a damaged file fails in many ways
        raise InputError(f"it cannot be read as a DXF file ({fault or type(fault).__name__}).") from None
    wanted, seen, found = layers and {layer.lower() for layer in layers}, set(), list[_Drawn]()
    try:
        for count, (entity, layer) in enumerate(_curves(document.modelspace())):
            seen.add(layer)
            if (not wanted or layer.lower() in wanted) and _is_shown(entity, layer, document):
                found += [_Drawn(edge, layer) for edge in _edges(entity, layer)]
            if len(found) > 2 * MAX_EDGES or count > _MAX_ENTITIES:
                raise InputError(f"it has too many lines and arcs: a part may have {MAX_EDGES}. Choose fewer layers.")
    except (ezdxf.DXFError, ArithmeticError) as fault:
        raise InputError(f"it is damaged ({fault}).") from None
    for layer in layers or ():
        if layer.lower() not in map(str.lower, seen):
            raise unknown("layer", layer, sorted(seen))
    return found


def _chains(pieces: Sequence[_Drawn], tolerance: float) -> list[list[_Drawn]]:
    """The pieces joined end to end. One that is drawn twice counts once."""
    left: list[_Drawn] = []
    for piece in pieces:
        edge = piece.edge
        twins = (other for other, _ in left if abs(other.middle - edge.middle) <= tolerance)
        is_twin = any(min(abs(other.start - end) for end in (edge.start, edge.end)) <= tolerance for other in twins)
        left += [] if is_twin or edge.length <= tolerance else [piece]
    chains = []
    while left:
        chain = [left.pop(0)]
        for _ in range(2):  # forward, and then backward
            while abs((end := chain[-1].edge.end) - chain[0].edge.start) > tolerance:
                met = [p for p in left if min(abs(p.edge.start - end), abs(p.edge.end - end)) <= tolerance]
                if len(met) > 1:
                    raise InputError(f"three lines meet at {place(end)}, on layer {met[0].layer!r}.")
                if not met:
                    break
                left.remove(piece := met[0])
                is_forward = abs(piece.edge.start - end) <= tolerance
                chain.append(piece if is_forward else piece._replace(edge=piece.edge.reversed()))
            chain = [piece._replace(edge=piece.edge.reversed()) for piece in reversed(chain)]
        chains.append(chain)
    return chains


def _loop(chain: Sequence[_Drawn], tolerance: float) -> Shape:
    start, end = chain[0].edge.start, chain[-1].edge.end
    if abs(end - start) > tolerance:
        raise InputError(
            f"the line from {place(start)} to {place(end)}, on layer {chain[0].layer!r}, is not closed. Close the gap; "
            "or, if it is a crack, move it to a layer named 'crack'; or leave its layer out of layers."
        )
    names = [name if role == "edge" else "" for role, name in (_role(piece.layer) for piece in chain)]
    return closed([piece.edge.start for piece in chain], [piece.edge.turn for piece in chain], names)


def _crack(chain: Sequence[_Drawn]) -> list[tuple[float, float]]:
    for edge, layer in chain:
        if edge.turn:
            raise InputError(f"the crack on layer {layer!r} has an arc at {place(edge.middle)}. Draw it with lines.")
    return [(point.real, point.imag) for point in (chain[0].edge.start, *(piece.edge.end for piece in chain))]


def _by_name(chains: Iterable[Sequence[_Drawn]], kind: str) -> dict[str, Sequence[_Drawn]]:
    """A layer that names a hole or a crack must hold only that one. The rest are numbered from left to right."""

    def position(chain: Sequence[_Drawn]) -> tuple[float, float]:
        middle = sum(bounds([piece.edge for piece in chain])) / 2
        return float(f"{middle.real:.6g}"), middle.imag

    named: dict[str, Sequence[_Drawn]] = {}
    for number, chain in enumerate(sorted(chains, key=position), start=1):
        role, name = _role(chain[0].layer)
        name = name if role == kind and name else f"{kind}_{number}"
        name = f"{kind}_{name}" if name.isdecimal() else name
        if named.setdefault(name, chain) is not chain:
            raise InputError(f"two {kind}s would be named {name!r}. Give each a layer of its own, or use {kind!r}.")
    return named


def read_dxf(
    path: str | os.PathLike[str], *, layers: Sequence[str] | None = None, infinite: bool = False,
    t: float | None = None, poisson: float = 0.3, ends: Literal["free", "clamped"] = "free",
) -> Part:  # fmt: skip
    """A part from the lines, arcs, circles and polylines of a DXF drawing, in the drawing's own unit.

    The closed shape that holds all the others is the outline, and the others are holes. Lines on a layer named "crack"
    are cracks. The layers "crack_NAME", "hole_NAME" and "edge_NAME" name what is on them, and "top" and "bottom" mark
    the ends. Text, dimensions, hatching, dashed lines and hidden layers are passed over. It needs the extra [dxf].

    Parameters
    ----------
    path : str or path
        The file.
    layers : sequence of str, optional
        The only layers to read, for a drawing that has a frame or other views.
    infinite : bool, optional
        Whether every closed shape is a hole, in an infinite sheet.
    t, poisson, ends : float, float and str, optional
        As `Part` takes them.

    Returns
    -------
    Part
        Check it with its `draw`, which shows the names of its holes and tips.

    Examples
    --------
    >>> from sifgrid import plane
    >>> bracket = plane.read_dxf("bracket.dxf", layers=["outline", "crack"])  # doctest: +SKIP
    """
    file = local_path(path)
    try:
        pieces = _read(file, [layers] if isinstance(layers, str) else layers)
        if not pieces:
            raise InputError("its model space holds no visible lines or arcs.")
        low, high = bounds([piece.edge for piece in pieces])
        tolerance = _JOINED * abs(high - low)
        walls = _chains([piece for piece in pieces if _role(piece.layer)[0] != "crack"], tolerance)
        walls.sort(key=lambda chain: -abs(signed_area(_loop(chain, tolerance).edges)))
        outline = None if infinite or not walls else _loop(walls.pop(0), tolerance)
        if outline and (outside := [c for c in walls if not encloses(outline.edges, c[0].edge.middle)]):
            raise InputError(
                f"the shape at {place(outside[0][0].edge.middle)} lies outside the largest one, so there is no one "
                "outline. Choose the layers of one part, or give infinite=True if all the shapes are holes."
            )
        holes = {name: _loop(chain, tolerance) for name, chain in _by_name(walls, "hole").items()}
        crack_layers = dict.fromkeys(piece.layer for piece in pieces if _role(piece.layer)[0] == "crack")
        slits = [c for layer in crack_layers for c in _chains([p for p in pieces if p.layer == layer], tolerance)]
        cracks = {name: _crack(chain) for name, chain in _by_name(slits, "crack").items()}
        return Part(outline, holes, cracks, t=t, poisson=poisson, ends=ends)
    except InputError as fault:
        raise InputError(f"{file}: {fault}") from None
