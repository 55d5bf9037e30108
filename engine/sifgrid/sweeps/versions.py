"""Another version's formulas may differ, so a worker must not compute for a client that has one."""

from typing import Any

from ..errors import InputError
from ..version import __version__


def _mismatch(worker: str, found: str, wanted: str) -> InputError:
    return InputError(
        f"{worker} has {found}, and the client has sifgrid {wanted}. Install that version on every worker."
    )


def check_this_worker(version: str) -> None:
    if version != __version__:
        raise _mismatch("a worker", f"sifgrid {__version__}", version)


def check_workers(client: Any) -> None:
    """Before any task, since a worker with an old sifgrid, or none, could not even read one."""

    def installed() -> str:  # nested, so that it travels whole
        try:
            import sifgrid.version
        except ImportError:
            return "no sifgrid"
        return f"sifgrid {sifgrid.version.__version__}"

    for address, found in client.run(installed, on_error="ignore").items():
        if found != f"sifgrid {__version__}":
            raise _mismatch(f"the worker at {address}", found, __version__)
