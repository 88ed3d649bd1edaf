"""A scanned plan shown behind the drawing, to be traced."""

from mineplanner.model.values import Coordinate, Positive, Record


class Backdrop(Record, frozen=True):
    """`x` and `y` place the picture's top left corner in the mine."""

    path: str
    x: Coordinate = 0.0
    y: Coordinate = 0.0
    metres_per_pixel: Positive = 1.0
