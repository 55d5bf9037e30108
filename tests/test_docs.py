"""Runs every example in the manual, and holds its lists of names to the product's."""

import doctest
import email
import inspect
import operator
import re
import runpy
import shlex
import shutil
import subprocess
import zipfile
from pathlib import Path

import hatchling.build
import pytest
import typer
from markdown_it import MarkdownIt

import sifgrid as sg
from sifgrid import plane
from sifgrid.cli.commands import app
from sifgrid.studyfile import part_file, schema
from tests.support import ROOT

DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))]
SLOW = dict.fromkeys(("tutorial", "plane-parts"), pytest.mark.slow)  # they compile several lives, or make several fits
# A second word after the language names the file that the block is saved as.
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def text_of(page):
    return (DOCS / page).read_text("utf-8")


def examples(page):
    """`sh` blocks install or benchmark, which .ci/run does."""
    return [block for block in BLOCK.findall(text_of(page)) if block[0] != "sh" and block[1] != "not-run"]


def run_commands(session, cli):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        program, *arguments = shlex.split(command)
        if program == "sifgrid":
            ran = cli(*arguments)
            assert ran.code == 0, ran.err
            assert doctest.OutputChecker().check_output(expected, ran.out, doctest.ELLIPSIS), ran.out
        elif shutil.which(program):
            subprocess.run([program, *arguments], check=True)
        else:
            pytest.skip(f"needs {program}")


@pytest.mark.parametrize(
    "page", [pytest.param(page, id=page.stem, marks=SLOW.get(page.stem, ())) for page in PAGES if examples(page)]
)
def test_examples(page, cli):
    names, runner = {"__name__": "__main__"}, doctest.DocTestRunner()
    for language, file, text in examples(page):
        if file:
            Path(file).write_text(text, "utf-8")
        elif language == "console":
            run_commands(text, cli)
        elif language == "python":
            exec(text, names)
        else:
            assert language == "pycon"
            session = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            runner.run(session, clear_globs=False)
            names = session.globs
    assert not runner.failures


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_wheels_description_points_to_nothing_outside_itself(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    with zipfile.ZipFile(tmp_path / hatchling.build.build_wheel(str(tmp_path))) as wheel:
        metadata = email.message_from_string(wheel.read(f"sifgrid-{sg.__version__}.dist-info/METADATA").decode())
    description, readme = metadata.get_payload(), text_of(ROOT / "README.md").partition("## Manual")[0]
    assert metadata["Description-Content-Type"] == "text/markdown"
    shown, whole = map(MarkdownIt().enable("table").render, (description, readme))
    assert "<img" in whole and not re.findall(r"<img|<a (?!href=.https:)", shown)
    assert re.sub(r"<[^>]*>|\s", "", whole) in re.sub(r"<[^>]*>|\s", "", shown)


def test_the_changelog_opens_with_this_version():
    assert re.search(r"^## (\S+)", text_of(ROOT / "CHANGELOG.md"), re.MULTILINE)[1] == sg.__version__


def test_the_catalogue_is_up_to_date():
    files = runpy.run_path(DOCS / "make_catalogue.py")["files"]()
    assert [name for name, text in files.items() if text_of(name) != text] == [], "run python docs/make_catalogue.py"
    assert len(list(DOCS.glob("sketches/*"))) == len(files) - 1


def test_the_api_page_gives_every_name_and_signature():
    listed = dict(re.findall(r"^\| `([\w.]+)(\(.*?\))?` \|", text_of("api.md"), re.MULTILINE))
    public = {*sg.__all__, *(f"plot.{name}" for name in sg.plot.__all__)} - {"plot", "plane"}
    public |= {f"plane.{name}" for name in plane.__all__}
    public |= {f"plane.Part.{name}" for name, _ in inspect.getmembers(plane.Part, inspect.isroutine) if name[0] != "_"}
    public |= {f"Table.{name}" for name, _ in inspect.getmembers(sg.Table, inspect.isroutine) if name[0] != "_"}
    assert set(listed) == public
    for name, written in filter(all, listed.items()):
        parameters = inspect.signature(operator.attrgetter(name)(sg)).parameters
        bare = [inspect.Parameter(p.name, p.kind) for p in parameters.values() if p.name != "self"]
        assert name + written == name + str(inspect.Signature(bare))


def test_every_option_and_key_is_documented():
    for name, command in typer.main.get_command(app).commands.items():
        (row,) = re.findall(rf"^\| `sifgrid {name}\b.*", text_of("command-line.md"), re.MULTILINE)
        assert set(re.findall(r"--[\w-]+", row)) == {o for p in command.params for o in p.opts if o.startswith("--")}
    pages = text_of("study-files.md") + text_of("plane-parts.md")
    keys = {key for section in (*schema.Section.__subclasses__(), part_file.PartFile) for key in section.model_fields}
    assert {key for key in keys if not re.search(rf"[`\[]{key}[`\]]|{key} =", pages)} == set()
