"""Holds every public name to a full docstring and to real types. The examples themselves run as doctests."""

import doctest
import inspect
import re
import typing

import pytest

import sifgrid as sg
from sifgrid import questions
from sifgrid.evaluation.kernel import Kernel
from sifgrid.evaluation.kinds import Word
from sifgrid.methods.curved import Blend
from sifgrid.questions.life.api import Life
from sifgrid.questions.tip_kernel import TipKernel
from sifgrid.solutions import SOLUTIONS
from sifgrid.solutions.entry import Solution
from tests.support import ROOT
from tests.test_docs import examples

PUBLIC = {
    **{name: getattr(sg, name) for name in sg.__all__ if name not in ("plane", "plot", "__version__")},
    **{f"plot.{name}": getattr(sg.plot, name) for name in sg.plot.__all__},
    **{f"Table.{name}": got for name, got in inspect.getmembers(sg.Table, inspect.isroutine) if name[0] != "_"},
    **{result.__name__: result for result in (Blend, Kernel, Life, Solution, TipKernel)},
    "Table.__call__": sg.Table.__call__,
    "Life.history": Life.history,
}
CALLS = [name for name, thing in PUBLIC.items() if inspect.isroutine(thing)]
FIELDS = {
    "Blend": Blend._fields,
    "Kernel": Kernel.__annotations__,
    "Life": ("cycles", "a", "c", "lengths", "outcome"),
    "TipKernel": ("arguments", "results", "c_address", "ctypes"),
    "Solution": ("name", "lengths", "angle", "load_names", "options"),
    "Status": sg.Status.__members__,
    "Table": ("axes", "values", "attrs"),
}


def sections(thing):
    summary, *parts = re.split(r"^(\w[\w ]*)\n-{4,}\n", inspect.cleandoc(thing.__doc__), flags=re.MULTILINE)
    assert summary.strip()
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described(section):
    """The names in a section that have both a type and a description."""
    return [
        name for names in re.findall(r"^(\S.*?) : \S.*\n    \S", section, re.MULTILINE) for name in names.split(", ")
    ]


def parameters(thing):
    return [parameter for name, parameter in inspect.signature(thing).parameters.items() if name != "self"]


@pytest.mark.parametrize("name", PUBLIC)
def test_help_gives_the_parameters_the_result_and_an_example(name):
    thing = PUBLIC[name]
    found = sections(thing)
    assert any("sg." in example.source for example in doctest.DocTestParser().get_examples(found["Examples"]))
    assert set(FIELDS.get(name, ())) <= set(described(found.get("Attributes", "")))
    if name in CALLS or thing is sg.Table:
        stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
        assert described(found.get("Parameters", "")) == [stars.get(p.kind, "") + p.name for p in parameters(thing)]
    if name in CALLS and inspect.signature(thing).return_annotation not in (None, "None"):
        assert re.match(r"\S.*\n    \S", found["Returns"])


@pytest.mark.parametrize("name", CALLS)
def test_nothing_is_taken_or_returned_as_any(name):
    for form in (PUBLIC[name], *typing.get_overloads(PUBLIC[name])):
        for annotation in (inspect.signature(form).return_annotation, *(p.annotation for p in parameters(form))):
            assert annotation not in (inspect.Signature.empty, typing.Any, "Any")


def test_the_types_know_every_word_that_is_not_a_unit():
    """Or a call of k with such a word would be typed as a quantity. Add it to `Word`."""
    options = [pair for owner in (*SOLUTIONS.values(), *questions.every()) for pair in owner.options.items()]
    words = {word for name, choices in options if name not in ("fit", "law") for word in choices if type(word) is str}
    assert words <= set(typing.get_args(Word))


TYPED = """
from typing import assert_type
import numpy.typing as npt
import pint
import xarray as xr
from typing import Any

Floats = npt.NDArray[np.float64]
chosen: str = "elasticity"
assert_type(sg.beta("edge_crack", a_over_W=0.5, loading="bending"), float)
assert_type(sg.beta("edge_crack", a_over_W=[0.1, 0.5]), Floats)
assert_type(sg.beta("edge_crack", a_over_W=xr.DataArray([0.1])), xr.DataArray)
assert_type(sg.k("offset_crack", a=1, b=3, W=9, tip="near", fit=chosen, tension=1, outside="nan"), float)
assert_type(sg.k("surface_crack", **crack, W=1, phi_deg=90), float)
assert_type(sg.k("edge_crack", a=np.ones(3), W=9, tension=1), Floats)
assert_type(sg.k("edge_crack", a="1 mm", W=np.inf, tension="1 MPa"), pint.Quantity[Any])
assert_type(sg.k("edge_crack", a=["1 mm", "2 mm"], W=np.inf, tension="1 MPa"), pint.Quantity[Any])
assert_type(sg.k("edge_crack", a=pint.Quantity(1.0, "mm"), W=np.inf, tension="1 MPa"), pint.Quantity[Any])
assert_type(sg.status("edge_crack", a_over_W=0.5), sg.Status)
assert_type(sg.critical_size(panel, W=0.2, tension=100, toughness=30), float)
assert_type(sg.critical_size(panel, W=0.2, tension=100, toughness=30, with_outcome=True), tuple[float, str])
assert_type(sg.residual_strength("edge_crack", a=1, W=5, loading="bending", toughness=30), float)
assert_type(sg.life("surface_crack", **crack, W=1, law="paris", coefficient=1e-11, exponent=3).cycles, float)
assert_type(sg.life("center_crack", a=[1, 2], W=9, tension=1, law="paris", coefficient=1, exponent=3).a, Floats)
assert_type(sg.curved_boundary("edge_crack", c=0.05, short_beta=4, a=0.35, W=4).beta, float)
assert_type(sg.compound([1.1, 1.2]), float)
assert_type(sg.k_from_stress("edge_crack", lambda x: np.exp(-x), a=1, W=5), float)
assert_type(table(a_over_c=0.5, a_over_t=0.3), float)
assert_type(result, xr.Dataset)
assert_type(sg.kernel("edge_crack")(1, 10), float)
assert_type(K_a, float)
sg.swep  # type: ignore[attr-defined]
sg.critical_size(panel, W=0.2, tension=100)  # type: ignore[call-overload]
"""


@pytest.mark.slow
def test_mypy_passes_the_readme_and_follows_the_inputs(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    script = tmp_path / "user.py"
    script.write_text(
        "".join(text for kind, _, text in examples(ROOT / "README.md") if kind == "python") + TYPED, "utf-8"
    )
    monkeypatch.chdir(ROOT)  # for its settings and its cache
    report, errors, code = api.run([str(script)])
    assert code == 0, report + errors
