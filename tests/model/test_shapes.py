import pytest

from mechtutor.model.shapes import fit_shape

TRIANGLE = {"A": 0j, "B": 40 + 0j, "C": -30j}


def test_distances_not_given_stay_and_so_does_the_hand():
    shape = fit_shape("1", TRIANGLE, {("B", "C"): 60})
    a, b, c = shape.values()
    assert [abs(b - a), abs(c - a), abs(c - b)] == pytest.approx([40, 30, 60])
    assert ((c - a) / (b - a)).imag < 0


@pytest.mark.parametrize("length", [20, 80])
def test_a_straight_lever_stays_straight(length):
    shape = fit_shape("1", {"A": 0j, "B": 40j, "C": 100j}, {("A", "B"): length, ("A", "C"): 120})
    assert list(shape.values()) == pytest.approx([0, length * 1j, 120j])


def test_three_lengths_may_put_points_in_line():
    lengths = {("A", "B"): 0.3, ("A", "C"): 0.1, ("B", "C"): 0.4}
    assert list(fit_shape("1", TRIANGLE, lengths).values()) == pytest.approx(
        [0, 0.3, -0.1], abs=1e-12
    )


def test_all_six_distances_of_a_quadrilateral():
    sketch = {"A": 0j, "B": 4.2 + 0j, "C": 3.9 + 3.1j, "D": 0.1 + 2.8j}
    sides = ["AB", "BC", "CD", "DA", "AC", "BD"]
    lengths = dict(zip(map(tuple, sides), [4, 3, 4, 3, 5, 5], strict=True))
    assert list(fit_shape("1", sketch, lengths).values()) == pytest.approx([0, 4, 4 + 3j, 3j])
