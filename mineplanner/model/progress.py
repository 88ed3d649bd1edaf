"""What really happened up to a status date."""

from mineplanner.model.values import Moment, Record


class Progress(Record, frozen=True):
    at: Moment
