"""What a user who waits sees, and Ctrl-C."""

import io
import signal
import sys
import threading

import pytest

from sifgrid.compiler import notice
from tests.support import start_python


class Stream(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.is_terminal, self.written = is_terminal, threading.Event()

    def isatty(self):
        return self.is_terminal

    def flush(self):
        self.written.set()


@pytest.mark.parametrize(
    ("is_terminal", "is_notebook", "is_told"), [(True, False, True), (False, True, True), (False, False, False)]
)
def test_a_long_compile_says_so_to_someone_who_is_watching(monkeypatch, is_terminal, is_notebook, is_told):
    monkeypatch.setattr(sys, "stderr", stream := Stream(is_terminal))
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    if is_notebook:
        monkeypatch.setitem(sys.modules, "ipykernel", object())
    with notice.compiling():
        pass
    assert not stream.getvalue()
    monkeypatch.setattr(notice, "SECONDS", 0)
    with notice.compiling():
        stream.written.wait(30 if is_told else 0.05)
    assert ("is compiling" in stream.getvalue()) == is_told


INTERRUPTED = """
import signal, numpy as np, sifgrid as sg
from sifgrid.sweeps.store import open_result
signal.signal(signal.SIGINT, signal.default_int_handler)
life = dict(W=0.1, tension=100.0, law="paris", coefficient=1e-14, exponent=3.0, threshold=2.0, final_size=0.02)
block = np.column_stack([np.linspace(0.1, 1, 100_000), np.zeros(100_000), np.ones(100_000)])
sizes = np.linspace(1e-3, 2e-3, 300_000)  # hours of work
short = sg.life("center_crack", a=1e-3, block=[(1, 0, 1)], **life).cycles
from sifgrid.compiler import stages
run = stages.Stage.run
def announced(self, arrays, shape, *rest):
    print("running" if np.prod(shape) > 1 else "", flush=True)
    run(self, arrays, shape, *rest)
stages.Stage.run = announced
try:
    {call}
except KeyboardInterrupt:
    stages.Stage.run = run
    assert sg.life("center_crack", a=1e-3, block=[(1, 0, 1)], **life).cycles == short
    {check}
    print("stopped")
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="one process cannot send Ctrl-C to just one other there")
@pytest.mark.parametrize(
    ("call", "check"),
    [
        ('sg.life("center_crack", a=sizes, block=block, **life)', "pass"),
        ('sg.sweep("center_crack", find="life", a=sizes, block=block, min_over="a", **life)', "pass"),
        (
            'sg.sweep("center_crack", find="life", a=sizes, block=block, output=PATH, **life)',
            "assert not open_result(__import__('pathlib').Path(PATH), check=False).status.any()",
        ),
    ],
    ids=["call", "reduction", "store"],
)
def test_ctrl_c_ends_a_call_of_hours_and_keeps_nothing_of_it(tmp_path, call, check):
    process = start_python(f"PATH = {str(tmp_path / 'x.zarr')!r}" + INTERRUPTED.format(call=call, check=check))
    try:
        while "running" not in process.stdout.readline():
            assert process.poll() is None, process.stderr.read()
        threading.Event().wait(0.3)  # until it is inside the kernel
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=120)
    finally:
        process.kill()
    assert out.split()[-1:] == ["stopped"], err
