"""Replays a plan with other durations. Its order, machines and routes are kept, and nothing starts before its time."""

from typing import NamedTuple

import numpy as np

from mineplanner.model.project import Project
from mineplanner.model.schedule import Schedule
from mineplanner.search.kernels.records import NONE, Array
from mineplanner.search.kernels.retiming import AS_REQUESTED
from mineplanner.search.problem_data import ProblemData
from mineplanner.search.timer import Timer


class Replays(NamedTuple):
    """Tables by replay and then by work, but for `costs`, the total of each replay.

    `causes` holds the index of the work that it last waited for, or -1. `overstays` labels work that then breaks a
    rule: it ends after its machine has left, or a resource never has room for it.
    """

    ends: Array
    causes: Array
    costs: Array
    overstays: Array


class Replayer:
    """For a valid schedule with some work in it. `work` lists the ids in order of start."""

    def __init__(self, project: Project, schedule: Schedule) -> None:
        self.work = tuple(schedule.work)
        self._data = data = ProblemData(project, for_search=False)
        self._timer = timer = Timer(data)
        timer.follow(schedule)
        self._order = timer.steps["work"].copy()
        self._rows = np.array([data.work_rows[name] for name in self.work])
        data.work["release"][self._rows] = timer.requests["start"][self._rows]
        self._drives = data.mine.drives[:, :]["days"]
        self._cells = (data.mine.machines["type"][timer.requests["machine"][self._rows]], self._rows)
        self._days = self._drives[self._cells]
        counts = data.work["end_use"] - data.work["first_use"]
        self._uses = data.mine.uses[: counts.sum()]
        self._by_the_day = np.flatnonzero(self._uses["per_day"])
        self._totals = self._uses["amount"][self._by_the_day]
        self._index = np.full(data.mine.work_count, NONE)
        self._index[self._rows] = np.arange(len(self._rows))
        self._users = np.repeat(self._index, counts)[self._by_the_day]
        machines = data.mine.machines[timer.requests["machine"][self._rows]]
        faces = np.where(timer.requests["shared"][self._rows], machines["faces"], 1)
        self._leaves, self._idle_costs = machines["leaves"], machines["idle_cost"] / faces

    def run(self, stretch: Array) -> Replays:
        """Replay once for each row, in which each piece of work takes so many times its days.

        Quicker work holds no more of a resource a day than planned, or good luck would make it wait for room.
        """
        timer, shape = self._timer, stretch.shape
        replays = Replays(np.empty(shape), np.empty(shape, np.intp), np.empty(len(stretch)), np.empty(shape, bool))
        for number, factors in enumerate(stretch):
            self._drives[self._cells] = self._days * factors
            self._uses["amount"][self._by_the_day] = self._totals * np.minimum(1.0, factors[self._users])
            replays.costs[number] = timer.time(self._order, AS_REQUESTED, explain=True).cost
            listed, causes = self._index[timer.steps["work"]], timer.explanations["cause"]
            replays.ends[number, listed], replays.overstays[number, listed] = (
                timer.steps["end"],
                timer.steps["breach"] > 0,
            )
            replays.causes[number, listed] = np.where(causes == NONE, NONE, listed[causes])
        if replays.overstays.any():  # work after its machine has left spares no idle time
            replays.costs[:] += np.clip(replays.ends - self._leaves, 0.0, self._days * stretch) @ self._idle_costs
        return replays
