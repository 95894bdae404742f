import pytest

import mechtutor as mt
from tests.linkages import jansen


@pytest.mark.parametrize(
    ("name", "n", "p5", "w", "q"),
    [
        ("hook-tilter", 5, 7, 1, 6),
        ("parallel-shears", 11, 16, 1, 15),
        ("rolling-cut-shears", 6, 8, 2, 6),
    ],
)
def test_the_machines_count_as_their_papers_do(name, n, p5, w, q):
    m = mt.load(name)
    count = mt.mobility(m)
    assert (count.moving_links, count.lower_pairs, count.value) == (n, p5, w)
    assert mt.spatial_mobility(m, q=q).value == w


def test_a_compound_hinge_is_one_pair_less_than_its_links():
    assert str(mt.mobility(jansen())).endswith("3·7 − 2·10 − 0 = 1")


def test_a_cam_is_a_higher_pair():
    cam = mt.Mechanism(
        points={"O": (0, 0), "K": (0, 30), "T": (0, 60)},
        links={"frame": ["O"], "cam": ["O", "K"], "follower": ["T"]},
        sliders=[{"link": "follower", "at": "T", "angle": 90}],
        higher_pairs=[{"links": ["cam", "follower"], "at": "K"}],
        drivers=["cam"],
    )
    assert (
        mt.mobility(cam)._repr_latex_() == r"$W = 3n - 2p_5 - p_4 = 3 \cdot 2 - 2 \cdot 2 - 1 = 1$"
    )
    assert mt.spatial_mobility(cam).p2 == 1
    assert [(g.label, g.kind) for g in mt.decompose(cam).groups] == [("II(follower,K*)", "RRP")]
    with pytest.raises(mt.MechanismError, match="no profile"):
        mt.solve(cam)


def test_kinds_of_pair_enter_the_count_in_space():
    m = mt.load("hook-tilter").with_pairs({"B": "Spherical", "C": "cylindrical"})
    count = mt.spatial_mobility(m)
    assert (count.p5, count.p4, count.p3, count.value) == (5, 1, 1, -2)


@pytest.mark.parametrize("counts", [{"n": -1}, {"n": 3, "p5": 2.5}])
def test_counts_are_whole_numbers(counts):
    with pytest.raises(mt.MechtutorError, match="is a count"):
        mt.mobility(**counts)
