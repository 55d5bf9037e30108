import ast
import graphlib
from importlib.util import resolve_name

from tests.support import ROOT


def test_no_modules_import_each_other_in_a_circle():
    """Imports within functions, and those for types alone, count too."""
    files = {
        ".".join(file.relative_to(ROOT / "engine").with_suffix("").parts): file for file in ROOT.glob("engine/**/*.py")
    }
    modules = {name.removesuffix(".__init__") for name in files}
    graph = {}
    for name, file in files.items():
        imported = graph[name.removesuffix(".__init__")] = set()
        for line in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(line, ast.ImportFrom) and line.level:
                source = resolve_name("." * line.level + (line.module or ""), name.rpartition(".")[0])
                imported |= {part if (part := f"{source}.{item.name}") in modules else source for item in line.names}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(modules)
