"""The numbers that move a picture: a row for each step, and as few bytes as will do.

Every move of a slider sends them all again, often over a network. A smooth column is rounded to a
grain far below what can be seen. Its second differences then fit in a byte each, a quarter of a
float. Any other column is sent as it is. `unpackFrames` in widgets/player.js reads the bytes.
"""

import numpy as np

from .marks import Array

#: The grain of a place, in pixels, and that of a turn's cosine and sine. Readouts have none.
PLACE, TURN, EXACT = 2.0**-5, 2.0**-14, np.nan


class Frames:
    """A table with so many `steps`, which grows by columns."""

    def __init__(self, steps: int) -> None:
        self.steps = steps
        self._runs = [np.empty((steps, 0), np.float32)]
        self._grains: list[float] = []
        #: Where each run of columns starts. Marks that move alike share one.
        self._starts: dict[tuple[bytes, float], int] = {}

    def add(self, values: Array, grain: float) -> int:
        """Store one or more values a step, and return their first column. x + iy takes two."""
        if len(values) != self.steps:
            values = values.take(np.arange(self.steps), axis=0, mode="clip")
        run = values.astype(np.float32 if grain is EXACT else np.complex64, order="C")
        start = self._starts.setdefault((run.tobytes(), grain), len(self._grains))
        if start == len(self._grains):
            self._runs.append(run.reshape(self.steps, -1).view(np.float32))
            self._grains += [grain] * self._runs[-1].shape[1]
        return start

    @np.errstate(all="ignore")
    def packed(self) -> bytes:
        """Return the table as 32-bit floats and then signed bytes, each part row by row.

        The floats are the steps and the columns; each column's grain, or 0 if it is not rounded;
        the columns that are not; and the first two rows of the rest, in grains. The bytes are the
        second differences of those.
        """
        if not self._grains:
            return b""
        table, grains = np.concatenate(self._runs, axis=1), np.array(self._grains, np.float32)
        counts = np.rint(table / grains)
        bends = np.diff(counts, 2, axis=0)
        # A float counts exactly only so far. NaN fails both tests.
        smooth = (abs(bends).max(axis=0, initial=0) < 128) & (abs(counts).max(axis=0) < 2**22)
        floats = table.shape, np.where(smooth, grains, 0), table[:, ~smooth], counts[:2, smooth]
        head = np.concatenate([np.ravel(part) for part in floats]).astype("<f4")
        return head.tobytes() + bends.astype(np.int8)[:, smooth].tobytes()
