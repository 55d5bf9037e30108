"""`Part`: what a user draws, and the calls that solve it."""

from __future__ import annotations

import functools
import itertools
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import numpy.typing as npt

from ..errors import InputError
from . import stresses
from .edges import Edge, as_number, as_point, bounds
from .geometry import OUTLINE, Geometry
from .problem import Model, Problem
from .shapes import MAX_EDGES, Point, Shape, polygon
from .stiffeners import Stiffener, Stiffening

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Floats = npt.NDArray[np.float64]
Closed = Shape | Sequence[Point]
Profile = float | Callable[[Floats, Floats], object] | Sequence[npt.ArrayLike]
LoadValue = Profile | str | Mapping[str, Profile] | Sequence[tuple[Point, Point]] | None
RTOL = 1e-3


def _named(given: Any, kind: str) -> dict[str, Any]:
    """A dict as it is, or a list numbered from 1."""
    if isinstance(given, Mapping):
        for name in given:
            if not isinstance(name, str) or not name or name == OUTLINE:
                raise InputError(f"{name!r} cannot name a {kind}. Use any other text.")
        return dict(given)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{kind}s must be a list of {kind}s, or a dict of them by name, not {given!r}.")
    return {f"{kind}_{number}": item for number, item in enumerate(itertools.islice(given, MAX_EDGES + 1), start=1)}


def _shape(given: Any) -> Shape:
    return given if isinstance(given, Shape) else polygon(given)


def _holes(outline: Shape | None, given: Any) -> dict[str, Shape]:
    if isinstance(given, list | tuple):  # in which a row stands for its holes
        is_row = [isinstance(item, list) and all(isinstance(one, Shape) for one in item) for item in given]
        given = [one for item, row in zip(given, is_row, strict=True) for one in (item if row else [item])]
    holes = {name: _shape(item) for name, item in _named(given, "hole").items()}
    for name, shape in holes.items():
        if shape.is_long or shape.bore:
            raise InputError(f"hole {name!r} is a strip, a lug or a ring, and those can only be outlines.")
    if outline and outline.bore:
        if "bore" in holes:
            raise InputError("the outline has its own hole, which is named 'bore'. Give yours another name.")
        return {"bore": outline.bore, **holes}
    return holes


def _crack_points(name: str, given: Any) -> list[complex]:
    points = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(points) < 2 or isinstance(points[0], numbers.Real):
        raise InputError(
            f"crack {name!r} must be a list of two or more points, as in cracks=[[(0, 0), (5, 0)]], not {given!r}."
        )
    return [as_point(point, f"a point of crack {name!r}") for point in points]


def checked_rtol(rtol: Any, lowest: float) -> float:
    if not lowest <= (rtol := as_number(rtol, "rtol")) <= 0.1:
        raise InputError(f"rtol must lie from {lowest:g} to 0.1, and it is {rtol:g}.")
    return rtol


class Part:
    """A flat part of any shape, with any holes and through cracks, in plane stress.

    All lengths are in any one unit, with no unit attached. Geometry that cannot be solved raises `InputError` here.

    Parameters
    ----------
    outline : Shape, sequence of (x, y), or None
        Its outer edge, from a helper such as `strip` or `polygon`, or as its corners. None is an infinite sheet.
    holes : sequence or dict, optional
        Its holes and cut-outs, given as the outline is. A dict names them; otherwise they are "hole_1" and so on.
    cracks : sequence or dict, optional
        Each is a list of two or more points (x, y). An end that lies on an edge is a mouth, and any other is a tip.
        A dict names them; otherwise they are "crack_1" and so on. A lone tip has its crack's name, and a pair have
        that name with "_start" and "_end".
    t : float, optional
        Its thickness, which only stiffeners and point forces need.
    modulus : float, optional
        Its Young's modulus, which only stiffeners need.
    poisson : float, optional
        Poisson's ratio. It matters only with pins, forces and stiffeners.
    ends : {"free", "clamped"}, optional
        Whether the outline's top and bottom ends are free to rotate, or are kept parallel as rigid grips keep them.
    stiffeners : sequence of Stiffener, optional
        Riveted stiffeners, on an infinite sheet or a long strip.
    period : float, optional
        The distance at which an infinite sheet's holes, cracks and pins repeat without end along x.

    Attributes
    ----------
    tips : dict
        The place (x, y) of each tip, by its name.
    cracks : dict
        The points of each crack, by its name.

    Examples
    --------
    >>> from sifgrid import plane
    >>> part = plane.Part(plane.strip(60), holes=[plane.hole(21, 0, D=6)], cracks={"c": [(18, 0), (16, 0)]})
    >>> part
    <Part with 1 hole, 1 crack and the tip c>
    >>> round(float(part.solve(tension=100).KI.sel(tip="c")), 1)
    396.4
    """

    def __init__(
        self, outline: Closed | None, holes: Iterable[Closed | Sequence[Shape]] | Mapping[str, Closed] = (),
        cracks: Iterable[Sequence[Point]] | Mapping[str, Sequence[Point]] = (), *, t: float | None = None,
        modulus: float | None = None, poisson: float = 0.3, ends: Literal["free", "clamped"] = "free",
        stiffeners: Iterable[Stiffener] = (), period: float | None = None,
    ) -> None:  # fmt: skip
        shape = None if outline is None else _shape(outline)
        cut_outs = _holes(shape, holes)
        paths = {name: _crack_points(name, points) for name, points in _named(cracks, "crack").items()}
        thickness = None if t is None else as_number(t, "t", positive=True)
        if not -1 < (poisson := as_number(poisson, "poisson")) <= 1:
            raise InputError(f"poisson must lie between −1 and 1, and it is {poisson:g}.")
        if ends == "clamped" and shape and shape.is_long:
            raise InputError("with clamped ends, K depends on the distance between them. Give strip a length.")
        stiffeners = list(stiffeners) if isinstance(stiffeners, Iterable) else stiffeners
        if period is not None and stiffeners:
            raise InputError("a sheet that repeats cannot have stiffeners.")
        period = None if period is None else as_number(period, "period", positive=True)
        stiffening = _stiffening(stiffeners, shape, cut_outs, paths, thickness, modulus)
        geometry = Geometry(shape, cut_outs, paths, stiffening.rivets.imag.tolist() if stiffening else (), period)
        if stiffening:
            stiffening.check_places(geometry)
        self._model = Model(geometry, thickness, poisson, ends, stiffening)
        self._uncracked = functools.partial(
            Part, shape and Shape(shape.edges, is_long=shape.is_long), cut_outs, t=t, modulus=modulus, poisson=poisson,
            ends=ends, stiffeners=stiffeners, period=period,
        )  # fmt: skip
        self.tips = {tip.name: (tip.point.real, tip.point.imag) for tip in geometry.tips}

    @property
    def cracks(self) -> dict[str, list[tuple[float, float]]]:
        chains = (chain for chain in self._model.geometry.chains if chain.is_crack)
        points = {name: [edges[0].start, *(edge.end for edge in edges)] for name, edges, _ in chains}
        return {name: [(point.real, point.imag) for point in own] for name, own in points.items()}

    def __repr__(self) -> str:
        geometry, stiffening = self._model.geometry, self._model.stiffening
        counts = {"hole": geometry.holes, "crack": geometry.cracks, "stiffener": stiffening.bars if stiffening else ()}
        words = [f"{len(items)} {kind}{'s' * (len(items) > 1)}" for kind, items in counts.items() if items]
        tips = f"the tip{'s' * (len(self.tips) > 1)} {', '.join(self.tips)}" if self.tips else "no tip"
        return f"<Part with {', '.join(words)}{' and ' * bool(words)}{tips}>"

    def _repr_svg_(self) -> str:
        from .drawing import as_svg

        return as_svg(self._model)

    def with_cracks(self, cracks: Iterable[Sequence[Point]] | Mapping[str, Sequence[Point]]) -> Part:
        """The same part with other cracks in place of its own.

        Parameters
        ----------
        cracks : sequence or dict
            As `Part` takes them. An empty one gives the uncracked part.

        Returns
        -------
        Part
            A new part.

        Examples
        --------
        >>> from sifgrid import plane
        >>> plane.Part(plane.lug(30, D=10)).with_cracks({"c": [(5, 0), (8, 0)]})
        <Part with 1 hole, 1 crack and the tip c>
        """
        return self._uncracked(cracks=cracks)

    def solve(self, *, rtol: float = RTOL, **loads: LoadValue) -> xr.Dataset:
        """K at every tip under the sum of the loads or, if there is no tip, the stress concentration.

        Parameters
        ----------
        rtol : float, optional
            The panels are refined until the estimated error is within this share of each K, or of the peak stress.
            If that fails, a `RangeWarning` says so. The true error is usually under a tenth of the estimate.
        **loads : float, dict, function or list
            Any of these. Each is a stress, except `forces`.

            - ``tension``, ``bending``: on the top end, reacted at the bottom end. Bending is the stress in the
              outer fibre, and is tensile on the left. In an infinite sheet, tension is the remote σy.
            - ``transverse``, ``shear``: the remote σx and τxy, or the same on the straight sides of an outline.
            - ``bearing``: P/(D·t) of a pin in every round hole, or a dict by hole. It is a cosine pressure, and is
              reacted at the bottom end. ``bearing_deg`` is its direction, anticlockwise from x; the default is 90.
            - ``pressure``: in every hole, or a dict by hole or edge. It enters the cracks that start there.
            - ``face_stress``, ``face_shear``: the stress that the uncracked part has across every crack, or a dict by
              crack. Each is a number, a function of x and y, or samples (distance along the crack, stress).
            - ``traction``: a dict by edge or hole, of (tx, ty) or of a function of x and y that returns them.
            - ``forces``: a list of ((x, y), (Fx, Fy)). On a crack, a force acts on the left face, and is opposed on
              the right.
            - ``reaction``: the name of an edge of the outline that reacts whatever is out of balance.

        Returns
        -------
        xarray.Dataset
            Over ``tip``, it has ``KI``, ``KII``, ``x``, ``y``, ``error``, which is in K's unit, and ``closes``, which
            says that the crack's faces overlap somewhere. With no tip it has the peak ``stress`` along the edges, its
            ``x``, ``y`` and ``error``, ``Kt`` on the largest stress that was given, and ``edge_stress`` all round.
            Stiffeners add ``stiffener_load``, the largest force in each, and ``rivet_load``.

        Examples
        --------
        >>> from sifgrid import plane
        >>> found = plane.Part(None, holes=[plane.hole(0, 0, D=6)]).solve(tension=100, transverse=50)
        >>> round(float(found.Kt), 3), round(abs(float(found.x)), 2)
        (2.5, 3.0)
        """
        from . import results

        problem = Problem(self._model, [loads], checked_rtol(rtol, 1e-5))
        return results.at_tips(problem) if self.tips else results.around_edges(problem)

    def stress_along(
        self, start: Point, end: Point, *, points: int = 201, component: Literal["normal", "shear"] = "normal",
        **loads: LoadValue,
    ) -> tuple[Floats, Floats]:  # fmt: skip
        """The stress across a straight line in the material, such as the path of a crack that is not there yet.

        Parameters
        ----------
        start, end : (x, y)
            The line's ends, which may lie on edges.
        points : int, optional
            The number of samples. They crowd where the stress changes fast.
        component : {"normal", "shear"}, optional
            The stress that would open a crack on the line, or the one that would shear it.
        **loads : float, dict, function or list
            As `solve` takes them.

        Returns
        -------
        distance, stress : ndarray
            The distance of each sample from `start`, and its stress. The pair goes wherever a stress profile does.

        Examples
        --------
        >>> from sifgrid import plane
        >>> x, stress = plane.Part(None, holes=[plane.hole(0, 0, D=6)]).stress_along((3, 0), (6, 0), tension=100)
        >>> stress[[0, -1]].round(1)
        array([300. , 121.9])
        """
        if not isinstance(points, numbers.Integral) or not 2 <= points <= 1_000_000:
            raise InputError(f"points must be a whole number from 2 to 1,000,000, not {points!r}.")
        if component not in ("normal", "shear"):
            raise InputError(f"component is 'normal' or 'shear', not {component!r}.")
        ends = as_point(start, "the line's start"), as_point(end, "the line's end")
        line = stresses.checked_line(self._model.geometry, *ends)
        distance, stress = stresses.along_line(Problem(self._model, [loads], RTOL), line, points)
        return distance, stress.real.copy() if component == "normal" else stress.imag.copy()

    def draw(self, *, ax: Axes | None = None, **loads: LoadValue) -> Figure:
        """Draw the part to scale, with its named tips, holes and edges, and any loads with their reactions.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. The default is a new figure.
        **loads : float, dict, function or list
            As `solve` takes them.

        Returns
        -------
        matplotlib.figure.Figure
            Save it with ``savefig``.

        Examples
        --------
        >>> from sifgrid import plane
        >>> figure = plane.Part(plane.lug(30, D=10), cracks={"c": [(5, 0), (8, 0)]}).draw(bearing=100)
        """
        from .drawing import draw

        return draw(self._model, loads, ax)


def _stiffening(
    given: Any, outline: Shape | None, holes: Mapping[str, Shape], cracks: Mapping[str, list[complex]],
    thickness: float | None, modulus: Any,
) -> Stiffening | None:  # fmt: skip
    bars: list[Any] = list(given) if isinstance(given, Iterable) else [None]
    if not bars:
        return None
    if not all(isinstance(bar, Stiffener) for bar in bars):
        raise InputError("stiffeners must be a list of plane.Stiffener.")
    if thickness is None or modulus is None:
        raise InputError("a part with stiffeners needs its own thickness t and its modulus.")
    if outline and not outline.is_long:
        raise InputError("stiffeners need an infinite sheet, or a strip that is given no length.")
    edges = [edge for shape in holes.values() for edge in shape.edges]
    edges += [Edge(*pair) for points in cracks.values() for pair in itertools.pairwise(points) if pair[0] != pair[1]]
    if not edges:
        raise InputError("a part with stiffeners needs a crack or a hole.")
    return Stiffening(bars, bounds(edges), thickness, as_number(modulus, "modulus", positive=True))
