import pytest

from sifgrid.evaluation.question import Cost
from sifgrid.sweeps.plan import Plan


@pytest.fixture
def small_chunks(monkeypatch):
    """Makes small sweeps take the paths of large ones. Returns a function that sets the points in a chunk."""

    def choose(points):
        monkeypatch.setattr(Plan, "cost", Cost(chunk=points, piece=points))

    choose(40)
    return choose
