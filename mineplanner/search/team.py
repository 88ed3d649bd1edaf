"""Runs a worker on each core. They search apart, and meet now and then to take up the best one's state."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import NamedTuple, Protocol, Self, TypeVar

from mineplanner.search.budget import Budget
from mineplanner.search.kernels.tables import NEVER, Table

REPORT_SECONDS = 0.1


class Find(NamedTuple):
    """A worker's best plan. It is replaced, never changed, so other threads may read it."""

    days_late: float
    cost: float
    plan: Table | None = None
    coefficients: Table | None = None

    @property
    def rank(self) -> tuple[bool, float, float]:
        return (self.days_late > 0, round(self.days_late, 6), self.cost)

    def gain_over(self, earlier: "Find") -> float:
        """The share of the lateness that it saves or, with the same lateness, of the cost."""
        if earlier.cost == NEVER:
            return 1.0
        if self.rank[:2] != earlier.rank[:2]:
            return 1 - self.days_late / earlier.days_late
        return 1 - self.cost / earlier.cost if earlier.cost > 0 else 0.0


NOTHING = Find(NEVER, NEVER)


class Worker(Protocol):
    best: Find

    def advance(self, spent: float, work_left: float) -> float:
        """Searches for some milliseconds, and returns the work done."""

    def follow(self, leader: Self) -> None: ...


Member = TypeVar("Member", bound=Worker)


def leader_of(team: Sequence[Member]) -> Member:
    return min(team, key=lambda worker: worker.best.rank)


def run_team(
    team: Sequence[Member], budget: Budget, meetings: Sequence[float], report: Callable[[float], None]
) -> None:
    """Spends the budget, shared out evenly. `meetings` are the shares of it after which they meet."""
    done = [0.0] * len(team)
    quota, extra = divmod(budget.work, len(team)) if budget.work < NEVER else (NEVER, 0)
    budgets = [budget._replace(work=quota + (number < extra)) for number in range(len(team))]

    def work_until(number: int, share: float) -> None:
        while (spent := budgets[number].spent(done[number])) < share:
            done[number] += team[number].advance(spent, budgets[number].work - done[number])

    with ThreadPoolExecutor(len(team), thread_name_prefix="search") as pool:
        try:
            for share in (*meetings, 1.0):
                running = {pool.submit(work_until, number, share) for number in range(len(team))}
                while running:
                    ended, running = wait(running, REPORT_SECONDS, FIRST_EXCEPTION)
                    for job in ended:
                        job.result()
                    report(budgets[0].spent(done[0]))
                leader = leader_of(team)
                for worker in team:
                    if worker is not leader and share < 1:
                        worker.follow(leader)
        except BaseException:
            budget.clock.abort()  # or leaving the pool would wait for the whole budget
            raise
