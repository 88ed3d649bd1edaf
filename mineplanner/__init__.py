"""Plan the development of a mine."""
