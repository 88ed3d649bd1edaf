"""Reading matplotlib figures back."""

from mineplanner.charts.sheet import Drawing


def texts_of(figure):
    """Every string on a figure, in the order written."""
    return [label.text for each in figure.artists if isinstance(each, Drawing) for label in each.sheet.labels]
