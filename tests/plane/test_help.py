import inspect

import pytest

from sifgrid import plane
from tests.test_help import described, parameters, sections

PUBLIC = {name: getattr(plane, name) for name in plane.__all__ if name != "FittedPart"}
PUBLIC |= {
    f"Part.{name}": method for name, method in inspect.getmembers(plane.Part, inspect.isroutine) if name[0] != "_"
}


@pytest.mark.parametrize("name", PUBLIC)
def test_help_gives_every_parameter_and_an_example(name):
    found = sections(PUBLIC[name])
    stars = {inspect.Parameter.VAR_KEYWORD: "**"}
    expected = [stars.get(parameter.kind, "") + parameter.name for parameter in parameters(PUBLIC[name])]
    assert described(found.get("Parameters") or found["Attributes"]) == expected
    assert "plane." in found["Examples"] and (inspect.isclass(PUBLIC[name]) or "Returns" in found)
