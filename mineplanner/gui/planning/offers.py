"""The words beside a slider: its figure, and what its preference buys or could buy."""

from mineplanner.gui.planning.pool import PlanPool
from mineplanner.model.criterion import MAX_WEIGHT
from mineplanner.model.figures import is_late
from mineplanner.model.preferences import FIGURES, figure_text, is_priced, purchase_text
from mineplanner.model.project import Project

NEED_DATES = ("due_safety", "workload_reserve")


def figure_words(project: Project, name: str, value: float) -> str:
    """Return the figure with a word on what it is, such as "3 days to spare"."""
    if name in NEED_DATES and not project.due_times:
        return "no dates"
    if name == "due_safety" and is_late(value):
        return f"{figure_text(project, name, -value)} late"
    return f"{figure_text(project, name, value)} {FIGURES[name].noun}".strip()


def offer_text(project: Project, name: str, figure: float | None, pool: PlanPool) -> tuple[str, str]:
    """Return the text, and the name of its colour in the theme."""
    criterion, survey = project.criterion, pool.survey
    priced = is_priced(criterion, name)
    if name in NEED_DATES and not project.due_times:
        return "Nothing to buy: there are no due dates", "muted"
    if priced and survey and (bought := survey.purchases[name]).gain > 0:
        return purchase_text(project, name, *bought), "accent"
    if not priced and (name in criterion.locked or (name in criterion.weights and not criterion.is_learned)):
        return (
            "At 1 or less it prices nothing" if name in criterion.preferred else "It prices nothing until you move it"
        ), "muted"
    if survey and (offer := survey.offers[name]).gain > 0:
        return f"At {MAX_WEIGHT:g}: {purchase_text(project, name, *offer)}", "muted"
    if figure == 0 and not FIGURES[name].more_is_better:
        return "Nothing to buy: it is 0 already", "muted"
    if pool.is_filled:
        return "Nothing can be bought, even at 10", "muted"
    return "Looking for what can be bought…" if pool.is_busy else "Above 1 it buys a better figure", "muted"
