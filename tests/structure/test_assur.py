import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechtutor as mt
from tests.linkages import (
    GROUPS,
    bars,
    boom,
    double_parallelogram,
    four_bar,
    grow,
    jansen,
    shuffled,
)

recipes = st.lists(st.sampled_from(list(GROUPS)), min_size=1, max_size=7)


def summary(m, names=None):
    return {
        (frozenset(names[k] if names else k for k in g.links), g.group_class, g.order, g.kind)
        for g in mt.decompose(m).groups
    }


def scattered(names):
    return {name: (37 * i % 101, i * i * 13 % 89) for i, name in enumerate(names)}


@pytest.mark.parametrize(
    ("name", "formula", "orders"),
    [
        ("hook-tilter", "I(1) → II(2,3) → II(4,5)", [2, 2]),
        ("parallel-shears", "I(1) → II(2,3) → IV(4,6,7,10) → IV(5,8,9,11)", [2, 2, 2]),
        ("rolling-cut-shears", "I(1) + I(6) → III(2,3,4,5)", [3]),
    ],
)
def test_the_machines_decompose_as_their_papers_do(name, formula, orders):
    parts = mt.decompose(mt.load(name))
    assert parts.formula == formula
    assert [group.order for group in parts.groups] == orders
    assert not parts.notes


@settings(max_examples=60)
@given(st.integers(0, 10**6), recipes)
def test_the_groups_found_are_the_ones_attached_in_any_order_and_by_any_name(seed, kinds):
    m, built = grow(seed, kinds)
    assert summary(m) == set(built)
    copy, old_names = shuffled(m, seed)
    assert summary(copy, old_names) == set(built)
    placed = {"frame"}
    for stage in mt.decompose(copy).stages:
        placed |= set(stage.links)
        assert all(placed.issuperset(joint.links) for joint in stage.joints)


def test_two_hundred_links():
    m, built = grow(1, ["RRR", "triad", "RRP", "tetrad"] * 17)
    assert len(m.links) > 200
    assert summary(m) == set(built)


def test_the_class_depends_on_the_driver():
    stephenson = bars(scattered("OABCDEF"), "OA ABE CB EF DF", "OCD")
    assert mt.decompose(stephenson).formula == "I(OA) → II(ABE,CB) → II(EF,DF)"
    assert mt.decompose(stephenson.driven_by("DF")).formula == "I(DF) → III(OA,ABE,CB,EF)"


def test_compound_hinges_in_jansens_leg():
    assert mt.decompose(jansen()).formula == "I(OM) → II(MU,PUD) → II(ML,PL) → II(DK,LKF)"


@pytest.mark.parametrize(
    ("links", "frame", "group_class", "order"),
    [
        ("OA AB BCD CP DEF EQ FR", "OPQR", 3, 4),  # two triangles in a row, on four leads
        ("OA ABC BD DEP EF FGQ GC", "OPQ", 6, 3),  # a ring of six
        ("OA ABC BD DEP EFG FC GQ", "OPQ", 5, 3),  # a ring of five
    ],
)
def test_six_link_groups(links, frame, group_class, order):
    (group,) = mt.decompose(bars(scattered(sorted(set(links) - {" "})), links, frame)).groups
    assert (len(group.links), group.group_class, group.order) == (6, group_class, order)


def test_a_cylinder_and_its_rod_count_as_one_link():
    (group,) = mt.decompose(boom()).groups
    assert (group.label, group.order, group.kind) == ("II(boom,barrel,rod)", 2, "RRR")


def test_a_passive_link_is_named_whatever_the_order_of_links():
    m = double_parallelogram()
    for order in itertools.permutations(m.moving_links):
        parts = mt.decompose(m.replace(links={k: m.links[k] for k in ("frame", *order)}))
        assert parts.mobility.value == 0
        assert parts.passive in [("PB",), ("QC",)]
        assert [group.kind for group in parts.groups] == ["RRR"]
        assert [note.kind for note in parts.notes] == ["redundant"]


def test_a_triangle_of_rods_is_named_as_rigid():
    parts = mt.decompose(bars(scattered("OABCD"), "OA AB CB AD BD", "OC"))
    assert [(note.kind, note.links) for note in parts.notes] == [("rigid", ("AB", "AD", "BD"))]


@pytest.mark.parametrize(
    ("links", "frame", "drivers", "words", "concerned"),
    [
        ("OA AB BC CD", "OD", ["OA"], "Too few drivers", {"AB", "BC", "CD"}),
        ("OA AB BC", "OC", [], "nothing is driven", {"OA", "AB", "BC"}),
        ("OA AB BC BD DE", "OCE", ["OA", "BC"], "Too many drivers", {"OA", "AB", "BC"}),
        ("OA AB", "OB", ["OA"], "Rigid sub-chain", {"frame", "OA", "AB"}),
        (
            "OA AB BC BD BE",
            "OCDE",
            ["OA"],
            "Over-constrained",
            {"frame", "OA", "AB", "BC", "BD", "BE"},
        ),
        ("OA AB BC DE", "OC", ["OA"], "no pair joins link DE", {"DE"}),
    ],
)
def test_a_fault_is_named_with_its_links(links, frame, drivers, words, concerned):
    with pytest.raises(mt.StructureError, match=words) as caught:
        mt.decompose(bars(scattered(sorted(set(links) - {" "})), links, frame, drivers))
    assert set(caught.value.links) == concerned


def test_a_right_count_can_hide_a_truss_and_a_loose_part():
    m = bars(scattered("OABCDEFGH"), "OA AB BC CD EF EG EH", "ODFGH")
    assert mt.mobility(m).value == 1
    with pytest.raises(mt.StructureError, match=r"Too few drivers.*AB, BC and CD") as caught:
        mt.decompose(m)
    assert "Over-constrained sub-chain: links EF, EG and EH" in str(caught.value)


def test_names_stay_text_in_html_and_latex():
    m = four_bar()
    m = m.replace(links={{"2": "<b>$x_1$"}.get(k, k): v for k, v in m.links.items()})
    assert "<b>" not in mt.decompose(m)._repr_html_()
    assert r"\$x\_1\$" in mt.decompose(m).latex()
