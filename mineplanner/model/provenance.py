"""What an imported project remembers of the files that it came from."""

from mineplanner.model.values import Id, Positive, Record


class ImportDoubt(Record, frozen=True):
    """A doubt about an import. It stands until it is dismissed or, if `kind` is a check of plausibility, mended."""

    kind: str
    text: str


class Provenance(Record, frozen=True):
    """`crs` names the coordinate system that the drawing came in, and `unit` gives the metres in one of its units.

    `projection` is the PROJ text of the plane that the project's x and y are in, where that is not the `crs` itself.
    `kept_flaws` are the keys of the loose ends and gaps that the user has chosen to keep.
    """

    crs: str = ""
    projection: str = ""
    unit: Positive = 1.0
    guessed_accesses: tuple[Id, ...] = ()
    kept_flaws: tuple[str, ...] = ()
    warnings: tuple[ImportDoubt, ...] = ()
