"""Which part of the plane a scene shows, and at what scale. Both axes have the same."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .marks import Array

Box = tuple[float, float, float, float]

#: Room around the drawing for its symbols and labels, in pixels.
MARGIN = 38


@dataclass(frozen=True)
class Camera:
    """Shows the point `centre` in the middle of the picture, at `scale` pixels to the unit."""

    centre: complex
    scale: float
    width: float
    height: float

    def __call__(self, place: Any) -> Any:
        """Return the pixel position of a place."""
        return np.conj(place - self.centre) * self.scale + complex(self.width, self.height) / 2

    def fill(self, box: Box) -> float:
        """Return the share of the picture, inside a narrow margin, that a box reaches to."""
        reach = np.array([complex(*box[:2]), complex(*box[2:])]) - self.centre
        room = complex(self.width, self.height) / 2 - 0.7 * MARGIN * (1 + 1j)
        return self.scale * max(*abs(reach.real) / room.real, *abs(reach.imag) / room.imag)

    @property
    def axes(self) -> Box:
        """The plane's x and y, each as an offset and a factor on the pixel's."""
        corner = self.centre - complex(self.width, -self.height) / 2 / self.scale
        return corner.real, 1 / self.scale, corner.imag, -1 / self.scale


def box_around(places: list[Array]) -> Box:
    """Return left, bottom, right and top of the finite ones among some places."""
    every = np.concatenate([np.ravel(place) for place in places] or [np.zeros(0, complex)])
    every = every[np.isfinite(every)]
    if not every.size:
        return -1, -1, 1, 1
    return every.real.min(), every.imag.min(), every.real.max(), every.imag.max()


def aim(box: Box, width: float, height: float, margin: float, *, trim: bool) -> Camera:
    """Fit a box into a picture of at most this size. With `trim`, spare width is cut off too."""
    across, up = box[2] - box[0], box[3] - box[1]
    least = 1e-6 * max(across, up) or 1.0
    scale = min(
        max(width - 2 * margin, 20) / max(across, least),
        max(height - 2 * margin, 20) / max(up, least),
    )
    if trim:
        width = min(width, max(across * scale + 2 * margin + 20, 280))
    height = min(height, max(up * scale + 2 * margin, 110))
    centre = complex(box[0] + box[2], box[1] + box[3]) / 2
    return Camera(centre, float(scale), round(width), round(height))


def follow(box: Box, width: float, height: float, last: Camera | None) -> Camera:
    """Aim a widget's camera. It stays while the drawing fits, so that a change is seen as one."""
    if last is None:
        return aim(box, width, height, MARGIN + 6, trim=False)
    if 0.6 < last.fill(box) <= 1:
        return last
    new = aim(box, last.width, last.height, MARGIN + 10, trim=False)
    return Camera(new.centre, new.scale, last.width, last.height)
