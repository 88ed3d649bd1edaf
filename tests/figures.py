"""Reading matplotlib figures back."""

from mineplanner.charts.canvas import CanvasArtist


def texts_of(figure):
    """Every string on a figure, in the order written."""
    return [label.text for each in figure.artists if isinstance(each, CanvasArtist) for label in each.canvas.labels]
