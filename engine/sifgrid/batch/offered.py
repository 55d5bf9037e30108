"""The solutions that a batch's rows can name: the catalogue's, each times the tables of --times."""

from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..files.paths import local_path
from ..solutions import SOLUTIONS, solution
from ..solutions.entry import Solution


class Offered:
    """`default` is what --solution names, which may be the file of a table."""

    def __init__(self, default: str | None = None, times: Sequence[Path] = ()) -> None:
        self.entries = dict(SOLUTIONS)
        self.notes = [f"every β is multiplied by the table {path}." for path in times]
        self._refusals: dict[str, str] = {}
        if times or "." in (default or ""):
            self._read_tables(default, times)

    def _read_tables(self, default: str | None, times: Sequence[Path]) -> None:
        from ..own import products

        tables = [products.load_table(local_path(path)) for path in times]
        bases = SOLUTIONS | ({default: products.named(default, local_path)} if default else {})
        self.entries = {}
        for name, base in bases.items():
            try:
                self.entries[name] = products.times(base, tables)
            except InputError as error:  # it matters only to the rows that name this solution
                self._refusals[name] = str(error)

    def look_up(self, name: str) -> Solution:
        if name in self._refusals:
            raise InputError(self._refusals[name])
        return self.entries.get(name) or solution(name)
