"""The line beneath a slider: what its preference buys, what it could buy, or why nothing."""

from mineplanner.gui.planning.pool import PlanPool
from mineplanner.model.criterion import MAX_WEIGHT
from mineplanner.model.preferences import is_priced, purchase_text
from mineplanner.model.project import Project

NEED_DATES = ("due_safety", "workload_reserve")


def offer_text(project: Project, name: str, pool: PlanPool) -> tuple[str, str]:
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
    if pool.is_filled:
        return "Nothing can be bought", "muted"
    return "Looking for what can be bought…" if pool.is_busy else "Above 1 it buys a better figure", "muted"
