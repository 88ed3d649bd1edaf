"""Plan the development of a mine."""

__version__ = "1.0.0"
