"""What a slider stands for in a finished plan: its figure, and the price that a weight above 1 puts on it."""

from collections.abc import Mapping
from statistics import fmean
from typing import Literal, NamedTuple

from mineplanner.model import wording
from mineplanner.model.criterion import DEFAULT_WEIGHT, MAX_WEIGHT, Criterion
from mineplanner.model.figures import due_margins, metres_transported, opening_times
from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule

# The price rises slowly at first, since the cheapest gains are bought first.
PRICE_POWER = 1.5

FigureValues = Mapping[str, float]
Prices = Mapping[str, float]
Rank = tuple[float, float]


class SliderFigure(NamedTuple):
    """The figure beside a slider. `noun` follows its value, and `gain` an improvement: "1,240 m less transport"."""

    label: str
    unit: Literal["days", "money", "metres"]
    more_is_better: bool
    noun: str
    gain: str

    def penalty(self, value: float) -> float:
        """Return the value with the sign that makes less better."""
        return -value if self.more_is_better else value


FIGURES = {
    "due_safety": SliderFigure("Least margin", "days", True, "to spare", "more margin"),
    "workload_reserve": SliderFigure("Mean margin", "days", True, "on average", "more margin"),
    "keep_busy": SliderFigure("Idle cost", "money", False, "idle", "less idling"),
    "avoid_transport": SliderFigure("Metres transported", "metres", False, "moved", "less transport"),
    "prefer_cheap": SliderFigure("Driving cost", "money", False, "", "less driving"),
    "open_faces": SliderFigure("Days with no spare face", "days", False, "with no spare", "fewer"),
}


def plan_figures(project: Project, schedule: Schedule) -> dict[str, float]:
    """Return each slider's figure, by its name. With no dates, the margins are 0."""
    margins = list(due_margins(project, schedule).values()) or [0.0]
    return {
        "due_safety": min(margins),
        "workload_reserve": fmean(margins),
        "keep_busy": schedule.cost.idle,
        "avoid_transport": metres_transported(project, schedule),
        "prefer_cheap": schedule.cost.driving,
        "open_faces": _days_with_no_spare_face(project, schedule),
    }


def _days_with_no_spare_face(project: Project, schedule: Schedule) -> float:
    """Return the days, up to the last start of a drive, on which no heading stands open for a machine."""
    opened, drives = opening_times(project, schedule), schedule.drives
    spans = sorted(
        (min(opened[each.source], opened[each.source if each.one_way else each.target]), drives[each.id].start)
        for each in project.to_drive
    )
    days = covered_until = 0.0
    for open_from, taken in spans:
        days += max(0.0, open_from - covered_until)
        covered_until = max(covered_until, taken)
    return days


def is_priced(criterion: Criterion, name: str) -> bool:
    """Return whether this weight puts a price on its figure."""
    return name in criterion.preferred and criterion.weight(name) > DEFAULT_WEIGHT


def price_share(weight: float) -> float:
    """Return the share of the price at 10 that a preference of this weight pays."""
    return float((max(0.0, weight - DEFAULT_WEIGHT) / (MAX_WEIGHT - DEFAULT_WEIGHT)) ** PRICE_POWER)


def prices_of(criterion: Criterion, full_prices: Prices) -> dict[str, float]:
    """Return the price of a unit of each figure that is priced, given the prices at a weight of 10."""
    return {
        name: price * price_share(criterion.weight(name))
        for name, price in full_prices.items()
        if price > 0 and is_priced(criterion, name)
    }


def priced_rank(schedule: Schedule, figures: FigureValues, prices: Prices) -> Rank:
    """Return the goal as a sort key: fewest days late, then the least cost plus prices."""
    charge = sum(price * FIGURES[name].penalty(figures[name]) for name, price in prices.items())
    return (schedule.rank[0], schedule.cost.total + charge)


def figure_text(project: Project, name: str, value: float) -> str:
    """Return a value of a slider's figure, with its unit."""
    match FIGURES[name].unit:
        case "money":
            return wording.money(value, project.currency)
        case "metres":
            return wording.metres(round(value))
    return wording.counted(value, "day")


def trade_off_text(project: Project, name: str, gain: float, extra_cost: float) -> str:
    """Return what a preference buys, such as "1,240 m less transport for €38,000 more"."""
    price = wording.cost_difference(extra_cost, project.currency)
    return f"{figure_text(project, name, gain)} {FIGURES[name].gain} for {price}{'' if round(extra_cost) else ' cost'}"
