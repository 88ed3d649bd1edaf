"""The kinds of value that a project holds, with their ranges.

Each description completes "must be …", in messages about files and about fields in the window.
"""

import datetime as dt
from typing import Annotated

from msgspec import Meta, Struct

MAX_HEADINGS = 10_000
MAX_CROSSINGS = 3 * MAX_HEADINGS
MAX_JOBS = 10_000
MAX_MACHINES = 200
MAX_RESOURCES = 1_000
MAX_FACES = 50
MAX_AFTER_LINKS = 1_000_000
# In the whole project: uses of resources, and spans of downtime or changes of capacity.
MAX_USES = 200_000
MAX_SPANS = 100_000
MAX_DAYS = 1_000_000
MAX_YEARS_FROM_START = 150

MAX_ID_LENGTH = 200
# An id that is made from another keeps this much of it, to leave room for a suffix.
MAX_STEM_LENGTH = 180

TIME_TOLERANCE = 1e-6
# The share of a resource's capacity by which a load may exceed it.
LOAD_TOLERANCE = 1e-6
# Places and lengths that are worked out are rounded, or a file fills with numbers such as 100.30000000000001.
DECIMALS = 6

Id = Annotated[str, Meta(min_length=1, max_length=MAX_ID_LENGTH, description="text of 1 to 200 characters, in quotes")]
Coordinate = Annotated[float, Meta(ge=-1e9, le=1e9, description="a number between -1,000,000,000 and 1,000,000,000")]
Positive = Annotated[float, Meta(ge=1e-6, le=1e9, description="a number above 0 (0.000001 to 1,000,000,000)")]
Money = Annotated[float, Meta(ge=0, le=1e15, description="a number, 0 or more (at most 10¹⁵)")]
Days = Annotated[float, Meta(ge=0, le=MAX_DAYS, description="a number of working days from 0 to 1,000,000")]
Amount = Annotated[float, Meta(ge=0, le=1e15, description="a number, 0 or more (at most 10¹⁵)")]
Percent = Annotated[float, Meta(ge=0, le=1e6, description="a number of per cent, 0 or more")]
Faces = Annotated[int, Meta(ge=2, le=MAX_FACES, description=f"a whole number from 2 to {MAX_FACES}")]
Finite = Annotated[float, Meta(ge=-1e300, le=1e300, description="a finite number")]

Seconds = Annotated[float, Meta(gt=0, le=1e9, description="a number of seconds above 0, such as 2.5")]
Iterations = Annotated[int, Meta(ge=1, le=10**12, description="a whole number, 1 or more (at most 10¹²)")]
Seed = Annotated[int, Meta(ge=0, le=2**63 - 1, description="a whole number, 0 or more (below 2⁶³)")]
Workers = Annotated[int, Meta(ge=1, le=256, description="a whole number from 1 to 256")]

Moment = Days | dt.date
Point = tuple[Coordinate, Coordinate, Coordinate]
Factor = Positive | dict[str, Positive]


class Record(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, repr_omit_defaults=True):
    """Frozen data that is stored in the project file. Change it with `msgspec.structs.replace`."""
