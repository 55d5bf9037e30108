"""What the printer asks of a language."""

import re
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from ..maths.operations import Operation

WIDTH = 116


class Language(ABC):
    """One object writes one file. Each method that writes a statement returns its lines."""

    title: str
    truths: tuple[str, str]
    is_number: str  # the template of x = x

    def __init__(self, results: int | None = None) -> None:
        """With a count of `results`, the function fills an array of that many. Otherwise it returns one number."""
        self.results = results

    @abstractmethod
    def template(self, operation: Operation) -> str: ...

    @abstractmethod
    def key(self, name: str) -> str:
        """Equal for two names that the compiler takes for one."""

    @abstractmethod
    def reserves(self, name: str) -> bool: ...

    @abstractmethod
    def number(self, value: float) -> str: ...

    @abstractmethod
    def comment(self, text: str) -> list[str]: ...

    @abstractmethod
    def declare(self, kind: str, name: str, value: str, changes: bool = False) -> list[str]: ...

    @abstractmethod
    def assign(self, name: str, value: str) -> list[str]: ...

    @abstractmethod
    def nan_if(self, condition: str) -> list[str]: ...

    @abstractmethod
    def leave_loop_if(self, condition: str) -> list[str]: ...

    @abstractmethod
    def loop(self, counter: str, limit: int, body: list[str]) -> list[str]: ...

    @abstractmethod
    def unused(self, argument: str) -> list[str]: ...

    @abstractmethod
    def result(self, values: Sequence[str]) -> list[str]: ...

    @abstractmethod
    def file(
        self, header: list[str], name: str, arguments: list[str], body: list[str], arrays: Mapping[str, list[float]]
    ) -> str: ...


def indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]


def folded(text: str, rest: str = "    ") -> list[str]:
    return textwrap.wrap(text, WIDTH - 8, subsequent_indent=rest, break_long_words=False, break_on_hyphens=False)


def mentioned(definitions: Mapping[str, str], code: str) -> list[str]:
    """The definitions that `code` needs, directly or not. Each may use those before it."""
    needed: list[str] = []
    words = set(re.findall(r"\w+", code))
    for name, definition in reversed(list(definitions.items())):
        if name in words:
            needed.insert(0, definition.strip("\n"))
            words.update(re.findall(r"\w+", definition))
    return needed
