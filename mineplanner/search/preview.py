"""Single trajectories of one mine, for the sliders and for "Why?"."""

import numpy as np

from mineplanner.model.criterion import TERMS, Criterion
from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.search.kernels.decisions import new_explanation
from mineplanner.search.kernels.state import Process, new_process
from mineplanner.search.kernels.tables import NEVER, NONE, Table, boxed
from mineplanner.search.kernels.trajectory import run_trajectory
from mineplanner.search.results import Alternative, Decision
from mineplanner.search.tabulation import Tabulated, tabulate
from mineplanner.search.translation import date_ids, to_coefficients, to_schedule

WAITING = Alternative(None, None, 0.0, 0.0, (0.0,) * len(TERMS))


class Previewer:
    """Prepares the mine once. Raises `InputError` if it cannot be planned. Safe to use from several threads."""

    def __init__(self, project: Project) -> None:
        require_plannable(project)
        self._project = project
        self._tabulated = tabulate(project) if project.to_drive else None

    def plan(self, criterion: Criterion) -> Schedule:
        if self._tabulated is None:
            return assess(self._project, (), "greedy")
        process = _run(self._tabulated, criterion, NONE, new_explanation(None))
        return to_schedule(self._tabulated, process["plan"][: len(self._project.headings)], "greedy")

    def decision(self, criterion: Criterion, heading_id: str) -> Decision:
        """The state in which that heading was given to a machine. Each q is measured against waiting."""
        headings = self._project.headings
        row = headings.index(self._project.heading_by_id[heading_id])
        if self._tabulated is None or headings[row].driven:
            raise ValueError(f"{heading_id} is driven already, so no decision was taken on it")
        explanation = new_explanation(self._tabulated.mine)
        process = _run(self._tabulated, criterion, row, explanation)
        alternatives = [WAITING]
        for number, end in np.argwhere(~np.isnan(explanation[:, :, 0])).tolist():
            added, remaining, *terms = explanation[number, end].tolist()
            entry = headings[number].target if end else headings[number].source
            alternatives.append(Alternative(headings[number].id, entry, added, remaining, tuple(terms)))
        taken = (heading_id, self._project.crossings[process["plan"]["entry"][row]].id)
        alternatives.sort(key=lambda each: ((each.heading, each.source) != taken, each.q))
        machine = self._tabulated.machines[process["plan"]["machine"][row]]
        return Decision(float(process["now"]), machine.id, tuple(alternatives))


def _run(tabulated: Tabulated, criterion: Criterion, explained: int, explanation: Table) -> Process:
    process = new_process(tabulated.mine)
    coefficients = to_coefficients(criterion, date_ids(tabulated))
    run_trajectory(boxed(tabulated.mine), boxed(process), coefficients, NEVER, explained, explanation)
    return process
