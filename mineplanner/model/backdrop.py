"""A scanned plan shown behind the drawing, to be traced."""

import cmath
import math
from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from mineplanner.model.values import Coordinate, Positive, Record

Degrees = Annotated[float, Meta(ge=-360, le=360, description="a number of degrees from -360 to 360")]
Place = tuple[float, float]


class Backdrop(Record, frozen=True):
    """A scanned plan's file and its place in the mine.

    `x` and `y` are those of its top left corner, and `rotation` turns it clockwise about that corner.
    """

    path: str
    x: Coordinate = 0.0
    y: Coordinate = 0.0
    metres_per_pixel: Positive = 1.0
    rotation: Degrees = 0.0

    def corners(self, width: int, height: int) -> list[Place]:
        """Return the mine coordinates of the corners of a picture of this size in pixels."""
        pixel = cmath.rect(self.metres_per_pixel, -math.radians(self.rotation))
        places = (
            complex(self.x, self.y) + pixel * complex(right, -down) for right in (0, width) for down in (0, height)
        )
        return [(place.real, place.imag) for place in places]

    def aligned(self, shown: tuple[Place, Place], real: tuple[Place, Place]) -> "Backdrop":
        """Return the backdrop moved, scaled and turned so that the two points `shown` come to lie at `real`."""
        first, second, real_first, real_second = (complex(*place) for place in (*shown, *real))
        change = (real_second - real_first) / (second - first)
        corner = real_first + (complex(self.x, self.y) - first) * change
        rotation = round(math.remainder(self.rotation - math.degrees(cmath.phase(change)), 360), 6) + 0.0
        scale = self.metres_per_pixel * abs(change)
        return replace(self, x=corner.real, y=corner.imag, metres_per_pixel=scale, rotation=rotation)
