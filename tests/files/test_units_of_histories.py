"""A history's numbers are multiples of the loads given, so no unit in its file may pass unnoticed."""

import pytest

import sifgrid as sg
from sifgrid.questions.life.one_repeat import read_one_repeat
from sifgrid.questions.life.spectra.sequences import read_sequence

TWO_LOADS = "0,0\n100,12\n20,3\n70,9\n"


@pytest.fixture
def read(tmp_path):
    def of(text, count_on=None, **given):
        (path := tmp_path / "loads.csv").write_text(text, "utf-8")
        return read_sequence(path, count_on=count_on, given=given)

    return of


@pytest.mark.parametrize("text", ["time,stress\ns,ksi\n0,0\n1,9.5\n2,2.9\n3,7\n", "ksi\n0\n9.5\n2.9\n7\n"])
def test_a_row_of_units_is_heeded(read, text):
    with pytest.warns(UserWarning, match="is in ksi"):
        read(text, tension="1 MPa")
    assert read(text, tension="1 ksi").peaks.max() == 9.5


def test_columns_in_two_units_need_loads_that_state_them(read):
    text = f"bypass [MPa],bearing [ksi]\n{TWO_LOADS}"
    with pytest.raises(sg.InputError, match="tension is in MPa and bearing in ksi"):
        read(text, tension=1, bearing=1)
    assert read(text, "bypass", tension="1 MPa", bearing="1 ksi").loads == ("tension", "bearing")


def test_a_force_is_no_bearing_stress(read):
    with pytest.warns(UserWarning, match="bearing is in kN, a force"):
        read(f"bypass [MPa],bearing [kN]\n{TWO_LOADS}", tension=1, bearing=1)


def test_the_numbers_of_flights_are_not_read_as_loads(read):
    with pytest.raises(sg.InputError, match="may number them"):
        read("1 0.0 1.0 0.2 0.7\n2 0.0 1.0\n3 0 1.0 0.2 0.7 0.3 0.6\n")


@pytest.mark.parametrize("text", ["2 x 500 flights", "10k flights", "2 million km"])
def test_an_amount_in_words_is_refused(text):
    with pytest.raises(sg.InputError, match="one plain number"):
        read_one_repeat(text)
