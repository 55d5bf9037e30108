"""Builds the manual as a site. From the root of the repository: sphinx-build -W -c docs . build/manual

The pages are plain Markdown, which must also read well in the repository. What only a site needs is added here.
"""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

from sifgrid import __version__

project, release = "sifgrid", __version__
root_doc = "README"
include_patterns = ["*.md", "docs/*.md", "docs/*.rst"]
exclude_patterns = [".*", "build", "results"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4
smartquotes_action = "D"  # dashes only: a quoted word is often a value to type
default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings give the types in words, without the overloads
napoleon_google_docstring = napoleon_use_rtype = False
napoleon_use_ivar = True

html_theme = "furo"
html_title = f"sifgrid {release}"
html_copy_source = html_show_copyright = html_show_sphinx = False


def _with_contents(readme: str) -> str:
    """The README's table of pages is the site's menu, so a page that it leaves out fails the build."""
    pages = re.findall(r"^\| \[(.+?)\]\((\S+)\.md\)", readme, re.MULTILINE)
    entries = "".join(f"{title} <{page}>\n" for title, page in pages)
    entries = entries.replace("<docs/api>\n", "<docs/api>\ndocs/reference\n")
    return f"{readme}\n```{{toctree}}\n:hidden:\n{entries}```\n"


def _with_links_to_the_reference(api: str) -> str:
    return re.sub(r"^\| (`([\w.]+)[^`]*`) \|", r"| [\1](#sifgrid.\2) |", api, flags=re.MULTILINE)


def _with_file_names(page: str) -> str:
    """A word after a block's language is the name that the examples save it under."""
    page = re.sub(r"^```csv\b", "```text", page, flags=re.MULTILINE)
    return re.sub(r"^```(\w+) (\S+\.\w+)$", r"```{code-block} \1\n:caption: \2", page, flags=re.MULTILINE)


def _adapt(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = _with_file_names(source[0])
    if page == root_doc:
        source[0] = _with_contents(source[0])
    elif page == "docs/api":
        source[0] = _with_links_to_the_reference(source[0])


def _keep_bars(app: Sphinx, kind: str, name: str, member: object, options: object, lines: list[str]) -> None:
    """In a docstring |β| is an absolute value, and not a substitution."""
    lines[:] = [re.sub(r"\|(?=\w+\|)", r"\\|", line) for line in lines]


def _add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", _adapt)
    app.connect("autodoc-process-docstring", _keep_bars)
    app.connect("build-finished", _add_index)
