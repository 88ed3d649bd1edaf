"""What an imported project remembers of the files that it came from."""

from mineplanner.model.values import Record


class Provenance(Record, frozen=True):
    """`crs` names the coordinate system that the drawing came in."""

    crs: str = ""
