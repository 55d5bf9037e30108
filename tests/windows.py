"""Windows' rules for files, imposed on Linux, so that the same tests mean the same on both."""

import contextlib
import errno
import os
import re
import sys
from pathlib import Path

import pytest


def refusal(path):
    return PermissionError(errno.EACCES, "The file is being used by another process", str(path))


def is_open(path):
    """Whether this process has the file, or one inside the folder, open or mapped."""
    names = [line.split(None, 5)[-1] for line in os.fsdecode(Path("/proc/self/maps").read_bytes()).splitlines()]
    for handle in os.listdir("/proc/self/fd"):
        with contextlib.suppress(FileNotFoundError):  # closed since
            names.append(os.readlink(f"/proc/self/fd/{handle}"))
    name = os.path.realpath(path)
    return any(other == name or other.startswith(f"{name}/") for other in names)


def impose(monkeypatch):
    """An open file cannot be renamed, replaced or deleted, and the netCDF library opens only ASCII paths."""
    monkeypatch.setattr("sifgrid.files.renaming.RETRY_DELAYS", (0.01,) * 5)
    if os.name == "nt":
        return
    if sys.platform != "linux":
        pytest.skip("finds the open files through Linux's /proc")
    import netCDF4

    def unless_open(operation):
        def guarded(*paths, **options):
            for path in paths:
                if is_open(path) and not str(path).endswith(".lock"):  # locks follow the real system's rules
                    raise refusal(path)
            operation(*paths, **options)

        return guarded

    class OnlyAscii(type):
        def __call__(cls, path, *arguments, **options):
            if not str(path).isascii():
                raise refusal(path)
            return dataset(path, *arguments, **options)

        def __instancecheck__(cls, instance):
            return isinstance(instance, dataset)

    dataset = netCDF4.Dataset
    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, unless_open(getattr(os, name)))
    monkeypatch.setattr(netCDF4, "Dataset", OnlyAscii("Dataset", (), {}))
    monkeypatch.setattr("sifgrid.files.netcdf._PLAIN_PATH", re.compile("[ -~]*"))
    monkeypatch.setattr("sifgrid.sweeps.netcdf_results.KEEP_OPEN", False)
