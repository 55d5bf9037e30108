"""Writes docs/catalogue.md and its sketches from the declarations: python docs/make_catalogue.py"""

from pathlib import Path

from sifgrid.sketches import sketch_svg
from sifgrid.solutions import SOLUTIONS, describe
from sifgrid.solutions.declaration import HANDBOOK
from sifgrid.solutions.entry import Solution

INTRODUCTION = """\
# Catalogue

`python docs/make_catalogue.py` writes this page from the declarations, and `python docs/make_comparisons.py` draws its
charts. `sifgrid show NAME` prints the same facts.

- W is the full width, t the full thickness and D the hole's diameter. A crack with two tips is 2a long.
- β includes 1/√Q. φ is the parametric angle: 0 at the end of c, 90° at the end of a.
- *Possible* is what can exist. *Valid* is where the accuracy is established. See [status](guide.md#status).
- An error is formula/truth − 1 within the valid range, against the [reference data](reference-data.md).
  For an elliptical front it is formula − truth, as a share of the front's largest value, against
  [3-D elasticity](elasticity.md). An error below 0 is unconservative.
"""


def _cell(text: str) -> str:
    return text.replace("|", "\\|").replace("<", "&lt;")


def _section(entry: Solution) -> list[str]:
    lines = [f"## {entry.name}", "", f"**{entry.title}.** {entry.description}", ""]
    lines += [f"![{entry.title}](sketches/{entry.name}.svg)", "", "| | |", "|---|---|"]
    lines += [f"| {name} | {_cell(text)} |" for name, text in describe.facts(entry).items()]
    if entry.fitted_deg and HANDBOOK in entry.options["fit"]:
        lines += ["", f"![The handbook fit against elasticity](comparisons/{entry.name}.png)"]
    for formula in entry.formulas:
        lines += ["", f"**{describe.heading(formula)}.** {describe.verdict(formula)}", ""]
        lines += [f"    {line}" for line in describe.equation(formula.beta)]
    if shared := describe.definitions(entry):
        lines += ["", "where", "", *(f"    {line}" for line in shared)]
    return [*lines, ""]


def files() -> dict[str, str]:
    """The text of each file, by its path within docs/."""
    index = [
        f"| [{name}](#{name}) | {entry.title} | {describe.loads_in_brief(entry)} |" for name, entry in SOLUTIONS.items()
    ]
    sections = [line for entry in SOLUTIONS.values() for line in _section(entry)]
    page = "\n".join([INTRODUCTION, "| solution | what it is | loads |", "|---|---|---|", *index, "", *sections])
    return {"catalogue.md": page, **{f"sketches/{name}.svg": sketch_svg(name) for name in SOLUTIONS}}


if __name__ == "__main__":
    for name, text in files().items():
        path = Path(__file__).parent / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")
