"""The equations that close a chain's loops in space.

Going round a loop, the motions in its pairs add up to nothing: Σ ± screw · rate = 0. That is six
equations for each of the k loops, in the rates of all f freedoms of the pairs. If their rank is r,

    W = f − r      rates can be chosen freely: the mobility;
    q = 6k − r     equations repeat the others: the redundant constraints.

A combination of equations that vanishes is a set of forces which can go round the loops with no
load on the mechanism: a *self-stress*. There is one for each redundant constraint.
"""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from mechtutor.model.mechanism import Mechanism

from .contours import independent_loops, routes_from_frame
from .positions import Position
from .screws import sites
from .subspaces import holds, rank, span

#: The freedoms of some pairs, by key: six rows, and a column for each freedom.
Screws = Mapping[str, np.ndarray]


class Closure:
    """The closure equations of a mechanism at one position."""

    def __init__(self, m: Mechanism, position: Position) -> None:
        self.m, self.position = m, position
        self.loops = independent_loops(m)
        self.sites = sites(m, position)
        self.screws = {key: site.screws() for key, site in self.sites.items()}
        self.planar = {key: site.planar_screws() for key, site in self.sites.items()}
        routes = routes_from_frame(m)
        self._index = {key: i for i, key in enumerate(self.sites)}
        self._row = {link: i for i, link in enumerate(m.links)}
        self._routes = np.array([[routes[k].get(key, 0) for key in self.sites] for k in m.links])
        self._signs = np.zeros((len(self.loops), len(self.sites)))
        for row, loop in zip(self._signs, self.loops, strict=True):
            # Out from the frame to the loop's last pair, across it, and back to the frame.
            first, second = (self._row[link] for link in self.sites[loop.last].links)
            row += self._routes[first] - self._routes[second]
            row[self._index[loop.last]] = 1

    def matrix(self, screws: Screws) -> np.ndarray:
        """The equations: six rows for each loop, and a column for each of the `screws`."""
        return self._sum(self._signs, screws)

    def link_motions(self, screws: Screws) -> np.ndarray:
        """The matrix that turns the rates of `screws` into the screw of every link."""
        return self._sum(self._routes, screws)

    def _sum(self, signs: np.ndarray, screws: Screws) -> np.ndarray:
        owners = [self._index[key] for key, columns in screws.items() for _ in columns.T]
        columns = np.hstack([np.empty((6, 0)), *screws.values()])
        return (signs[:, None, owners] * columns).reshape(6 * len(signs), len(owners))

    def counts(self, screws: Screws) -> tuple[int, int]:
        """The redundant constraints q and the mobility W, if the pairs have these freedoms."""
        matrix = self.matrix(screws)
        r = rank(matrix)
        return matrix.shape[0] - r, matrix.shape[1] - r

    @cached_property
    def planar_mobility(self) -> int:
        """The mobility of the planar diagram, by rank."""
        return self.counts(self.planar)[1]

    @cached_property
    def skew(self) -> tuple[str, ...]:
        """The pairs whose given axes do not allow the motion of the planar diagram."""
        return tuple(
            key
            for key, site in self.sites.items()
            if site.stated
            and site.stated.axis
            and not holds(span(self.screws[key]), self.planar[key])
        )
