"""New figures, and the house style for those that are drawn with ordinary Axes."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from mineplanner.charts import fonts
from mineplanner.charts.palette import Theme, theme_for
from mineplanner.charts.sheet import TEXT_SIZE

A4_LANDSCAPE = (841.89, 595.28)


def new_figure(width: float, height: float) -> Figure:
    """The size is in points."""
    return Figure(figsize=(width / 72, height / 72))


def finish(figure: Figure, dark: bool = False) -> None:
    """Call last: gives a figure the theme's colours, and makes all its text plain, in fonts that have its letters."""
    theme = theme_for(dark)
    figure.set_facecolor(theme.paper)
    for axes in figure.axes:
        _style_axes(axes, theme)
    for text in figure.findobj(Text):
        lines = [fonts.printable(line) for line in text.get_text().split("\n")]
        text.set(text="\n".join(lines), parse_math=False, fontfamily=list(fonts.families_for("".join(lines))))
        if text.get_color() == "black":
            text.set_color(theme.ink)


def _style_axes(axes: Axes, theme: Theme) -> None:
    axes.set_facecolor(theme.paper)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[:].set_color(theme.faint)
    axes.tick_params(color=theme.faint, labelcolor=theme.muted, labelsize=TEXT_SIZE, grid_color=theme.grid)
    if legend := axes.get_legend():
        legend.set_frame_on(False)
