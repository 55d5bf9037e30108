from hypothesis import given
from hypothesis import strategies as st

from benchmarks.timing import threads
from sifgrid.compiler.threads import share


@given(st.integers(0, 200), st.integers(0, 40), st.integers(1, 5))
def test_every_item_is_given_out_once(count, pieces, workers):
    with threads(workers):
        parts = share(range, count, pieces)
    assert sorted(item for part in parts for item in part) == list(range(count))
