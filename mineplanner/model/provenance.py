"""Moved."""

from mineplanner.model.project import ImportDoubt as ImportDoubt
from mineplanner.model.project import Provenance as Provenance
