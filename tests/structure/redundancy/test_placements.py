import random
from collections import Counter
from itertools import product

import pytest

import mechtutor as mt
from mechtutor.structure.redundancy import placements, self_aligning
from tests.linkages import double_parallelogram, four_bar, grow
from tests.structure.redundancy.oracle import q_and_w

TILTER, SHEARS = mt.load("hook-tilter"), mt.load("parallel-shears")


def as_set(found):
    return {frozenset(placement.pairs.items()) for placement in found}


@pytest.mark.parametrize(
    ("k", "tally"),
    [
        (1, {(5, 1): 5}),
        (2, {(4, 1): 8, (5, 2): 2}),
        (3, {(4, 2): 10}),
        (4, {(4, 3): 5}),
        (5, {(4, 4): 1}),
    ],
)
def test_the_tilter_with_cylindrical_pairs(k, tally):
    found = placements(TILTER, k)
    assert found.tally() == tally
    assert {placement.by_formula for placement in found} == {6 - k}
    assert all((p.redundant, p.mobility) == q_and_w(TILTER, p.pairs) for p in found)


def test_the_tilter_has_24_of_45():
    found = mt.self_align(TILTER)
    assert (found.total, len(found), found.by_count, found.exhaustive) == (24, 24, 45, True)
    assert all(q_and_w(TILTER, placement.pairs) == (0, 1) for placement in found)


def test_the_shears_have_5600_of_72072_by_search_and_one_by_one():
    counts = {"cylindrical": 5, "spherical": 5}
    found, every = mt.self_align(SHEARS, counts=counts), placements(SHEARS, counts)
    assert (found.total, found.by_count, len(every)) == (5600, 72072, 72072)
    assert as_set(found) == as_set(p for p in every if p.self_aligning)
    for placement in random.Random(0).sample(list(every), 15):
        assert (placement.redundant, placement.mobility) == q_and_w(SHEARS, placement.pairs)


@pytest.mark.parametrize(
    ("seed", "groups"), [(1, ["RRR", "RRP"]), (2, ["triad"]), (3, ["tetrad"]), (4, ["RPR", "RRP"])]
)
def test_the_search_misses_nothing_that_trying_everything_finds(seed, groups):
    m, _ = grow(seed, groups)
    offer = ["cylindrical", "spherical", "universal"]
    found = mt.self_align(m, kinds=offer, among="all", keep="O")
    every = set()
    for c, u in product(range(7), repeat=2):
        s, odd = divmod(6 - c - u, 2)
        if s >= 0 and not odd:
            counts = dict(zip(offer, (c, s, u), strict=True))
            try:
                tried = placements(m, counts, among="all", keep="O")
            except mt.MechtutorError:
                continue
            every |= as_set(p for p in tried if p.self_aligning)
    assert as_set(found) == every != set()
    assert all(mt.redundancy(m.with_pairs(p.pairs)).self_aligning for p in found[::20])


def test_the_cheapest_come_first_at_the_prices_given():
    prices = {"spherical": 10, "cylindrical": 1}
    found = mt.self_align(TILTER, costs=prices)
    costs = [sum(prices[kind] for kind in p.pairs.values()) for p in found]
    assert [p.cost for p in found] == costs == sorted(costs)
    assert Counter(found[0].pairs.values()) == {"spherical": 2, "cylindrical": 2}
    assert list(mt.self_align(TILTER, costs=prices, limit=3)) == list(found[:3])


def test_kept_pairs_stay_as_the_file_has_them():
    plain = as_set(p for p in mt.self_align(TILTER) if "D" not in p.pairs)
    assert as_set(mt.self_align(TILTER, keep="D")) == plain
    m = four_bar().with_pairs({"A": "spherical"})
    assert [dict(p.pairs) for p in mt.self_align(m, keep="A, C")] == [{"B": "cylindrical"}]


def test_a_placement_puts_back_a_pair_that_the_file_had_changed():
    m = TILTER.with_pairs(dict.fromkeys("BCDIF", "spherical"))
    assert all(mt.redundancy(m.with_pairs(p.pairs)).self_aligning for p in mt.self_align(m))


def test_a_double_parallelogram_needs_a_slot():
    m = double_parallelogram()
    assert "Offer a slot" in mt.self_align(m).summary()
    best = mt.self_align(m, kinds="cylindrical spherical slot")[0]
    found = mt.redundancy(m.with_pairs(best.pairs))
    assert (found.redundant, found.mobility) == (0, 1)


def test_when_there_is_none_it_says_why():
    assert "torque" in mt.self_align(TILTER, kinds="cylindrical").summary()
    spinning = TILTER.with_pairs({"I": "s", "F": "s"})
    assert "rod 4 spins" in mt.self_align(spinning, keep="I F").summary()
    assert "open more pairs" in mt.self_align(mt.load("scotch-yoke")).summary()
    assert mt.self_align(mt.load("scotch-yoke"), among="all").total


def test_a_large_mechanism_gets_the_best_few_and_is_told_so():
    found = mt.self_align(SHEARS, kinds="cylindrical, spherical, universal")
    assert found.exhaustive
    assert found.total > 50_000
    assert len(found) == 100
    assert "Only the cheapest 100" in found.summary()
    assert q_and_w(SHEARS, found[0].pairs) == (0, 1)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(self_aligning, "BUDGET", 3)
    m, _ = grow(5, ["RRR"] * 8)
    found = mt.self_align(m)
    assert q_and_w(m, found[0].pairs) == (0, 1)
    assert not found.exhaustive
    assert "there may be others" in found.summary()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: placements(TILTER, 6), "cannot be fitted"),
        (lambda: placements(TILTER, -1), "whole number"),
        (lambda: placements(SHEARS, {"c": 3, "s": 3, "u": 3}), "use self-align"),
        (lambda: mt.self_align(TILTER, keep="Z"), 'no pair "Z"'),
        (lambda: mt.self_align(TILTER, kinds="wobbly"), "no kind of pair"),
        (lambda: mt.self_align(TILTER, costs={"spherical": -1}), "0 or more"),
        (lambda: mt.self_align(TILTER, limit=0), "1 or more"),
    ],
)
def test_bad_limits_are_refused(call, words):
    with pytest.raises(mt.MechtutorError, match=words):
        call()
