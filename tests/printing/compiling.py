"""Compiles many printed functions at once, and calls them on arrays."""

import ctypes
import shutil
import subprocess

import numpy as np
import pytest

COMMANDS = {
    "c": ["gcc", "-std=c99", "-Wall", "-Wextra", "-pedantic"],
    "fortran": ["gfortran", "-std=f2008", "-Wall", "-Wextra", "-pedantic"],
}
LANGUAGES = [
    pytest.param(language, marks=pytest.mark.skipif(not shutil.which(command[0]), reason=f"needs {command[0]}"))
    for language, command in COMMANDS.items()
]
_C_CALLER = """
double {name}({doubles});
void many_{name}(int count, const double (*x)[{width}], double *found)
{{ for (int i = 0; i < count; i++) found[i] = {name}({items}); }}
"""
_FORTRAN_CALLER = """
subroutine many_{name}(count, x, found) bind(c)
    use, intrinsic :: iso_c_binding, only: c_double, c_int
    use {name}_module, only: {name}
    integer(c_int), value :: count
    real(c_double), intent(in) :: x(0:{width} - 1, count)
    real(c_double), intent(out) :: found(count)
    found = {name}({items})
end subroutine
"""


def compiled(language, sources, folder):
    """`sources` gives each name its text and its count of arguments. Any word from the compiler is a failure."""
    template, item = (_C_CALLER, "x[i][{}]") if language == "c" else (_FORTRAN_CALLER, "x({}, :)")
    callers = "".join(
        template.format(
            name=name, width=n, doubles=", ".join(["double"] * n), items=", ".join(map(item.format, range(n)))
        )
        for name, (_, n) in sources.items()
    )
    if language == "c":
        files = {"callers.c": callers} | {f"{name}.c": text for name, (text, _) in sources.items()}
    else:
        files = {"all.f90": "".join(text for text, _ in sources.values()) + callers}
    for file, text in files.items():
        (folder / file).write_text(text, "ascii")
    command = [*COMMANDS[language], "-O0", "-pipe", "-shared", "-fPIC", *files, "-o", "printed.so", "-lm"]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stderr[:3000]) == (0, "")
    library = ctypes.CDLL(str(folder / "printed.so"))

    def call(name, points):
        points, found = np.ascontiguousarray(points, np.float64), np.empty(len(points))
        assert points.shape[1] == sources[name][1]
        library[f"many_{name}"](len(points), points.ctypes, found.ctypes)
        return found

    return call


def assert_matches(found, expected, points):
    """To 1e-11, with NaN at the same points. β of bending passes through 0, where only rounding is left."""
    wrong = ~np.isclose(found, expected, rtol=1e-11, atol=1e-14, equal_nan=True)
    assert not wrong.any(), (wrong.sum(), np.column_stack([points, found, expected])[wrong][:4].tolist())
