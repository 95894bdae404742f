"""Every placement of pairs that leaves no redundant constraint and no idle freedom.

The added freedoms must release every self-stress, and none may be to spare: their columns in the
table of `Replacements` have to form a basis. The pairs are chosen loop by loop. A choice is dropped
as soon as it makes an idle freedom, or leaves a stress that no later pair can reach. All that
matters afterwards is which freedoms it hands on to later loops, so choices that hand on the same
ones are followed up together.
"""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from mechtutor.model.display import by_number, listed
from mechtutor.model.errors import MechtutorError
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.pair_kinds import kind_name

from .analysis import redundancy
from .choice_search import ChoiceSearch
from .enumeration import Placement, Placements
from .findings import redundant_constraints
from .replacing import Names, Replacements, changeable, kind_counts, kind_names, whole_number
from .subspaces import beyond, null, span

__all__ = ["COSTS", "SelfAligning", "self_align"]

#: What fitting each kind costs beyond a plain pair. The figures are illustrative.
COSTS = {
    "cylindrical": 2.0,
    "slot": 2.0,
    "spherical": 3.0,
    "planar": 3.0,
    "universal": 4.0,
    "spherical-pin": 4.0,
    "sphere-cylinder": 5.0,
    "cylinder-plane": 5.0,
    "point-plane": 6.0,
}
#: The kinds on offer unless others are given.
OFFER = ("cylindrical", "spherical")
#: Up to this many placements are all listed; of more, only the cheapest `FEW`.
ALL, FEW = 50_000, 100
#: The search is exhaustive until it has met this many states.
BUDGET = 15_000


@dataclass(frozen=True, repr=False)
class SelfAligning(Placements):
    """Self-aligning placements, cheapest first, made by `self_align`.

    Attributes
    ----------
    total : int
        How many there are, listed or not.
    by_count : int
        How many placements within the same limits have q = 0 by the formula.
    exhaustive : bool
        Whether the search was complete. If not, there may be more.
    reason : str
        Why there is none, if so.
    """

    total: int
    by_count: int
    exhaustive: bool
    reason: str = ""

    def summary(self) -> str:
        """The result in a sentence or two."""
        among = listed(self.among) or "no pairs"
        found = by_number(
            self.total,
            none=f"No self-aligning placement among {among}",
            one=f"1 self-aligning placement among {among}",
            many=f"{self.total:,} self-aligning placements among {among}",
        )
        counted = by_number(
            self.by_count, one="1 satisfies the count", many=f"{self.by_count:,} satisfy the count"
        )
        text = f"{found}; {counted}."
        if not self.exhaustive:
            text += (
                f" Past {BUDGET:,} branches the search followed only the cheapest, so there may be "
                "others, and cheaper ones. Keep more pairs, or offer fewer kinds."
            )
        if len(self) < self.total:
            text += f" Only the cheapest {len(self):,} are listed."
        return f"{text} {self.reason}".strip()

    def _figures(self) -> dict[str, str]:
        return {"Cost": "cost"}

    def to_dict(self) -> dict[str, Any]:
        """The JSON of ``mechtutor self-align``."""
        facts = {"total": self.total, "by_count": self.by_count, "exhaustive": self.exhaustive}
        return facts | {"summary": self.summary()} | super().to_dict()


def self_align(
    mechanism: Mechanism,
    *,
    kinds: Names | None = None,
    among: Names | None = None,
    keep: Names = (),
    counts: Mapping[str, int] | None = None,
    costs: Mapping[str, float] | None = None,
    limit: int | None = None,
) -> SelfAligning:
    """List the placements with q = 0 and no idle freedom, cheapest first.

    Parameters
    ----------
    mechanism : Mechanism
        What is judged, with the kinds that its `[pairs]` give.
    kinds : str or list of str
        What is on offer besides plain pairs: cylindrical and spherical unless given.
    among, keep : str or list of str
        The pairs that may be changed, and those that may not. By default any hinge but a crank's
        bearing may. `among` may be "all".
    counts : mapping
        How many pairs of a kind are to be used.
    costs : mapping
        The cost of some kinds, in place of those in `COSTS`.
    limit : int
        The most that are listed. Without it, all of up to 50,000, and otherwise the cheapest 100.

    Examples
    --------
    >>> import mechtutor as mt
    >>> found = self_align(mt.load("hook-tilter"))
    >>> found.total, found.by_count
    (24, 45)
    >>> mt.redundancy(mt.load("hook-tilter").with_pairs(found[0].pairs))
    <Redundancy q = 0, W = 1: self-aligning>
    """
    quota = kind_counts({} if counts is None else counts)
    offer = list(dict.fromkeys([*sorted(kind_names(OFFER if kinds is None else kinds)), *quota]))
    prices = COSTS | _costs({} if costs is None else costs)
    if limit is not None and whole_number(limit, "the limit", 1) > 20 * ALL:
        raise MechtutorError(f"at most {20 * ALL:,} placements can be listed. Lower the limit.")
    keys = changeable(mechanism, among, keep)
    effects = Replacements(mechanism, keys)
    by_loop = [key for loop in effects.closure.loops for key in loop.new if key in keys]
    options = {key: effects.offered(key, offer) for key in dict.fromkeys(by_loop + keys)}
    by_count = _by_count(effects, options, quota)
    search = _search(effects, options, quota, prices)
    if search is None or not search.total:
        exhaustive = search is None or search.complete
        reason = _why_none(effects, options, quota) if exhaustive else ""
        return SelfAligning((), tuple(keys), 0, by_count, exhaustive, reason)
    step = {key: i for i, key in enumerate(options)}
    shown = limit or (search.total if search.total <= ALL else FEW)
    found = []
    for cost, choices in islice(search.cheapest(), shown):
        pairs = effects.changes((key, options[key][choices[step[key]]]) for key in keys)
        by_formula = effects.by_formula - effects.redundant
        found.append(Placement(pairs, by_formula, 0, effects.mobility, 0, cost))
    return SelfAligning(tuple(found), tuple(keys), search.total, by_count, search.complete)


def _costs(costs: Mapping[str, float]) -> dict[str, float]:
    if not isinstance(costs, Mapping):
        raise MechtutorError(f'give the costs by kind, as {{"spherical": 3}}; found {costs!r}.')
    for kind, cost in costs.items():
        if not isinstance(cost, Real) or not 0 <= float(cost) < math.inf:
            raise MechtutorError(f"the cost of a {kind} pair is a number, 0 or more; not {cost!r}.")
    return {kind_name(kind): float(cost) for kind, cost in costs.items()}


def _search(
    effects: Replacements,
    options: Mapping[str, list[str]],
    quota: Mapping[str, int],
    prices: Mapping[str, float],
) -> ChoiceSearch | None:
    """Build the graph of solutions, or return None if there plainly is none."""
    offers = list(options.values())
    releases = [[effects.releases(key, kind) for kind in options[key]] for key in options]
    # Working backwards, find the stresses for which each pair is the last chance.
    reach, last_chance = np.empty((effects.redundant, 0)), []
    for blocks in reversed(releases):
        last_chance.append(span(beyond(reach, beyond(reach, np.hstack(blocks)))))
        reach = np.hstack([reach, last_chance[-1]])
    last_chance.reverse()
    if reach.shape[1] < effects.redundant or effects.mobility > effects.working:
        return None
    if sum(quota.values()) > len(offers):
        return None
    probe = np.sin(np.arange(3 * effects.redundant).reshape(-1, 3) ** 2 + 1.0)
    outcomes: dict[int, dict[Hashable, tuple[Hashable, np.ndarray] | None]] = {}

    def fit(step: int, choice: int, spare: np.ndarray) -> tuple[Hashable, np.ndarray] | None:
        added = releases[step][choice]
        new = span(beyond(spare, added))
        if new.shape[1] < added.shape[1]:
            return None  # an idle freedom
        spare = np.hstack([spare, new])
        unused = null(last_chance[step].T @ spare)
        if spare.shape[1] - unused.shape[1] < last_chance[step].shape[1]:
            return None  # a stress that nothing can release any more
        spare = spare @ unused
        # The projections of fixed vectors tell one subspace from another, whatever its basis.
        shadow = probe.T @ spare
        return (spare.shape[1], *(shadow @ shadow.T).round(8).flat), spare

    def advance(step: int, state: Any) -> Iterator[tuple[int, Hashable, Any]]:
        name, spare, wanted = state
        outcomes.pop(step - 1, None)  # The search never goes back a step.
        known = outcomes.setdefault(step, {})
        for choice, kind in enumerate(offers[step]):
            left = tuple(n - (kind == k) for k, n in zip(quota, wanted, strict=True))
            if min(left, default=0) < 0 or sum(left) >= len(offers) - step:
                continue
            if (choice, name) not in known:
                known[choice, name] = fit(step, choice, spare)
            if outcome := known[choice, name]:
                yield choice, (outcome[0], left), (*outcome, left)

    costs = [[0.0, *(prices[kind] for kind in kinds[1:])] for kinds in offers]
    return ChoiceSearch((None, reach[:, :0], tuple(quota.values())), advance, costs, BUDGET)


def _by_count(
    effects: Replacements, options: Mapping[str, list[str]], quota: Mapping[str, int]
) -> int:
    """Count the placements that add as many freedoms as there are constraints to remove."""
    needed = effects.redundant - effects.mobility + effects.working
    ways = Counter({(needed, *quota.values()): 1})
    for key, kinds in options.items():
        before, ways = ways, Counter()
        for (freedoms, *wanted), number in before.items():
            for kind in kinds:
                left = [n - (kind == k) for k, n in zip(quota, wanted, strict=True)]
                if min(state := (freedoms - effects.added(key, kind), *left)) >= 0:
                    ways[state] += number
    return ways[(0,) * (1 + len(quota))]


def _why_none(
    effects: Replacements, options: Mapping[str, list[str]], quota: Mapping[str, int]
) -> str:
    m = effects.closure.m
    plain = redundancy(m.with_pairs(effects.plain))
    if plain.idle:
        return f"The pairs that are kept already leave an idle freedom: {plain.idle[0]}."
    closure = effects.closure
    shut = [key for key in closure.sites if key not in options]
    more = f" Or open more pairs to replacement: {listed(shut)} may not change." if shut else ""
    widest = {
        key: np.hstack([closure.sites[key].screws(kind) for kind in kinds])
        for key, kinds in options.items()
    }
    if stuck := redundant_constraints(closure, closure.screws | widest):
        cure = "Offer a slot." if stuck[0].in_plane else "Offer other kinds."
        return (
            f"In loop {stuck[0].loop}, no pair on offer can release the {stuck[0].direction}. "
            f"{cure}{more}"
        )
    cure = "Change the numbers asked for." if quota else "Offer more kinds."
    return (
        "Every placement within these limits leaves a redundant constraint or an idle freedom. "
        f"{cure}{more}"
    )
