"""Single trajectories of one mine: the paper's method in plain view, and a first plan."""

import numpy as np

from mineplanner.model.criterion import TERMS, Criterion
from mineplanner.model.figures import assess
from mineplanner.model.project import Project
from mineplanner.model.readiness import require_plannable
from mineplanner.model.schedule import Schedule
from mineplanner.search.kernels.decisions import new_explanation
from mineplanner.search.kernels.records import NEVER, NONE, Array, boxed
from mineplanner.search.kernels.state import Process, new_process
from mineplanner.search.kernels.trajectory import run_trajectory
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.results import Alternative, Decision
from mineplanner.search.translation import date_ids, to_coefficients, to_schedule

WAITING = Alternative(None, None, 0.0, 0.0, (0.0,) * len(TERMS))


class Previewer:
    """Prepares the mine once. Raises `InputError` if it cannot be planned. Safe to use from several threads."""

    def __init__(self, project: Project) -> None:
        require_plannable(project)
        self._project = project
        if project.to_do:
            self.data = ProblemData(project)

    def plan(self, criterion: Criterion) -> Schedule:
        """Return the criterion's trajectory. Raises `InputError` if it runs into a rule that it cannot keep."""
        if not self._project.to_do:
            return assess(self._project, (), "greedy")
        process = run_once(self.data, to_coefficients(criterion, date_ids(self.data)))
        return to_schedule(self.data, process.steps[: process.step_count], "greedy")

    def decision(self, criterion: Criterion, heading_id: str) -> Decision:
        """Return the state in which that heading was given to a machine. Each q is measured against waiting."""
        headings = self._project.headings
        if self._project.heading_by_id[heading_id].driven:
            raise ValueError(f"{heading_id} is driven already, so no decision was taken on it")
        data, explanation = self.data, new_explanation(self.data.mine)
        process = run_once(data, to_coefficients(criterion, date_ids(data)), data.work_rows[heading_id], explanation)
        step = process.steps[max(0, process.step_count - 1)]
        if step.work != data.work_rows[heading_id] or not process.step_count:
            raise ValueError(f"the pass got stuck before it took a decision on {heading_id}")
        alternatives = [WAITING]
        for row, mode in np.argwhere(~np.isnan(explanation[:, :, 0])).tolist():
            added, remaining, nudge, *terms = explanation[row, mode].tolist()
            entry = headings[row].target if mode % 2 else headings[row].source
            alternatives.append(Alternative(headings[row].id, entry, added, remaining, tuple(terms), nudge, mode > 1))
        taken = (heading_id, data.crossing_ids[step.entry], step.shared)
        alternatives.sort(key=lambda each: ((each.heading, each.source, each.shared) != taken, each.q))
        return Decision(float(process.now), data.machines[step.machine].id, tuple(alternatives))


def run_once(
    data: ProblemData, coefficients: Array, explained: int = NONE, explanation: Array | None = None
) -> Process:
    process = new_process(data.mine)
    explanation = new_explanation(None) if explanation is None else explanation
    run_trajectory(boxed(data.mine), boxed(process), coefficients, NEVER, explained, explanation)
    return process
