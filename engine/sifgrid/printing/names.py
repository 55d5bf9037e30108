"""Names that are legal, and that nothing else in the file or the language has."""

import itertools
import re
from collections.abc import Sequence

from ..errors import InputError
from .comments import plain
from .language import Language

_LONGEST = 56  # Fortran allows 63 characters, and the module's name adds 7


class Names:
    def __init__(self, language: Language, function: str, arguments: Sequence[str]) -> None:
        self.language, self._taken = language, set[str]()
        if not isinstance(function, str) or not re.fullmatch(rf"[A-Za-z][A-Za-z0-9_]{{,{_LONGEST - 1}}}", function):
            raise InputError(
                f"{function!r} cannot name a function. Start with a letter, and use at most {_LONGEST} "
                "ASCII letters, digits and underscores."
            )
        if language.reserves(function):
            raise InputError(f"{function!r} already has a meaning in {language.title}. Choose another name.")
        if language.key(function) in map(language.key, arguments):
            raise InputError(f"{function!r} is one of the function's arguments. Choose another name.")
        self._taken |= {language.key(function), language.key(f"{function}_module")}
        self.arguments = {argument: self.new(argument) for argument in arguments}

    def new(self, hint: str = "") -> str:
        """`hint` or something like it; with none, v1, v2 and so on."""
        stem = re.sub(r"\W+", "_", plain(hint)).lstrip("0123456789_")[: _LONGEST - 8]
        if stem and self.language.reserves(stem):
            stem = f"my_{stem}"
        numbered = (f"{stem}_{i + 1}" if stem else f"v{i}" for i in itertools.count(1))
        name = next(n for n in itertools.chain([stem], numbered) if n and self.language.key(n) not in self._taken)
        self._taken.add(self.language.key(name))
        return name
