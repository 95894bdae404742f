"""Chains with no dimensions, on which students' functions are tried, and the model functions."""

from collections import Counter
from itertools import combinations, count

# The pairs of each group, as its own links (numbers) and earlier ones (None) that they join.
DYAD = [(None, 0), (0, 1), (1, None)]
TRIAD = [(None, 0), (None, 1), (None, 2), (0, 3), (1, 3), (2, 3)]


def random_chain(random):
    """Return the links, sliders and driver of a chain of three or four groups.

    It has a compound hinge, a point on no pair and a slider. One in three ends in a triad.
    """
    links, sliders = {"frame": ["P0"], 1: ["P0"]}, []
    fresh = (f"P{i}" for i in count(1))
    kinds = ["RRR", random.choice(["RRR", "RRP", "RPR"]), random.choice(["RRP", "PRP", "RPP"])]
    kinds += random.choice([[], ["RPR"], ["RRRRRR"]])
    for place, kind in enumerate(kinds):
        pattern = DYAD if len(kind) == 3 else TRIAD
        earlier = random.shuffled(links)
        if place == 1:
            earlier = [random.choice(["frame", 1]), 3]
        own = list(range(len(links), len(links) + len(pattern) * 2 // 3))
        links |= {link: [] for link in own}
        for letter, ends in zip(kind, pattern, strict=True):
            a, b = (earlier.pop() if end is None else own[end] for end in ends)
            if letter == "P":
                sliders.append((a, b))
            elif place == 1 and a == 3:
                links[b].append("P2")  # the inner hinge of the first dyad becomes compound
            else:
                point = next(fresh)
                links[a].append(point)
                links[b].append(point)
    links[random.choice(list(links)[1:])].append(next(fresh))
    number = dict(zip(list(links)[1:], random.shuffled(range(1, len(links))), strict=True))
    number["frame"] = "frame"
    links = {number[link]: points for link, points in links.items()}
    links = {link: links[link] for link in ["frame", *range(1, len(links))]}
    return links, [(number[a], number[b]) for a, b in sliders], number[1]


def mobility(links, sliders, contacts):
    on = Counter(point for points in links.values() for point in points)
    p5 = sum(k - 1 for k in on.values()) + len(sliders)
    return 3 * (len(links) - 1) - 2 * p5 - len(contacts)


def is_dyad(a, b, placed, links, sliders):
    """Whether `a` and `b` have one pair between them, and one each with the placed links."""
    known = {point for link in placed for point in links[link]}

    def outer(link):
        guides = [s for s in sliders if link in s and set(s) & placed]
        return len(set(links[link]) & known) + len(guides)

    inner = len(set(links[a]) & set(links[b]) - known) + sum({a, b} == set(s) for s in sliders)
    return inner == outer(a) == outer(b) == 1


def dyads(links, sliders, driver):
    placed, found = {"frame", driver}, []
    while True:
        left = [link for link in links if link not in placed]
        ready = [two for two in combinations(left, 2) if is_dyad(*two, placed, links, sliders)]
        if not ready:
            return found
        found.append(ready[0])
        placed.update(ready[0])


def in_solving_order(result, links, sliders, driver):
    """Whether `result` lists every dyad that can be reached, each after those that hold it."""
    placed = {"frame", driver}
    for a, b in result:
        if {a, b} & placed or not is_dyad(a, b, placed, links, sliders):
            return False
        placed |= {a, b}
    return len(result) == len(dyads(links, sliders, driver))
