import pytest

from sifgrid.sweeps import blocks, reducing


@pytest.fixture
def small_chunks(monkeypatch):
    """Makes small sweeps take the paths of large ones. Returns a function that sets the points in a chunk."""

    def choose(points):
        monkeypatch.setattr(blocks, "_CHUNK_POINTS", dict.fromkeys(blocks._CHUNK_POINTS, points))
        monkeypatch.setattr(reducing, "_POINTS_AT_ONCE", dict.fromkeys(blocks._CHUNK_POINTS, points))

    choose(40)
    return choose
