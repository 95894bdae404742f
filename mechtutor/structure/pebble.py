"""The pebble game: which constraints are independent, and what each one holds.

Every vertex starts with a pebble for each of its freedoms: three for a link, two for the pin of a
hinge. A constraint is an edge. It is independent if four pebbles can be brought to its ends, since
three belong to the motion of the whole figure in the plane. It then takes one, and points away
from the vertex that paid: that vertex is held by the other. A pebble travels by reversing a path.
"""

from collections import deque
from collections.abc import Hashable, Iterable

Vertex = Hashable


class PebbleGame:
    """The state of one game: free `pebbles` on each vertex, and the edges `out` of it."""

    def __init__(self, freedoms: dict[Vertex, int]) -> None:
        self.pebbles = dict(freedoms)
        self.out: dict[Vertex, list[Vertex]] = {vertex: [] for vertex in freedoms}

    def add(self, u: Vertex, v: Vertex) -> bool:
        """Add a constraint between two vertices, unless they are already rigidly joined."""
        if self.rigid(u, v):
            return False
        if not self.pebbles[u]:
            u, v = v, u
        self.pebbles[u] -= 1
        self.out[u].append(v)
        return True

    def rigid(self, u: Vertex, v: Vertex) -> bool:
        """Whether the constraints so far leave no relative motion between two vertices."""
        while self.pebbles[u] + self.pebbles[v] < 4:
            if not (self._fetch(u, v) or self._fetch(v, u)):
                return True
        return False

    def fix(self, vertex: Vertex) -> None:
        """Bring the three pebbles of the whole figure to a link, which makes it the frame."""
        while self._fetch(vertex, vertex):
            pass

    def reach(self, starts: Iterable[Vertex]) -> set[Vertex]:
        """The vertices that paths from `starts` lead to. After a refusal: the rigid part."""
        seen = set(starts)
        stack = list(seen)
        while stack:
            new = set(self.out[stack.pop()]) - seen
            seen |= new
            stack += new
        return seen

    def _fetch(self, home: Vertex, keep: Vertex) -> bool:
        """Bring the nearest free pebble to `home`, taking none from `keep`."""
        came_from = {home: home, keep: keep}
        queue = deque([home])
        while queue:
            vertex = queue.popleft()
            if vertex not in (home, keep) and self.pebbles[vertex]:
                self.pebbles[vertex] -= 1
                self.pebbles[home] += 1
                while vertex != home:
                    before = came_from[vertex]
                    self.out[before].remove(vertex)
                    self.out[vertex].append(before)
                    vertex = before
                return True
            for after in self.out[vertex]:
                if after not in came_from:
                    came_from[after] = vertex
                    queue.append(after)
        return False
