"""Runs a worker on each core. They search apart, and meet now and then to take up the best one's state."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import NamedTuple, Protocol, Self, TypeVar

from mineplanner.search.kernels.records import NEVER, Array
from mineplanner.search.pacing import Budget

REPORT_SECONDS = 0.1


class Incumbent(NamedTuple):
    """A worker's best plan, whose `cost` includes what preferences charge. Threads share it, so it never changes."""

    days_late: float
    cost: float
    steps: Array | None = None
    coefficients: Array | None = None

    @property
    def rank(self) -> tuple[bool, float, float]:
        return (self.days_late > 0, round(self.days_late, 6), self.cost)

    def gain_over(self, earlier: "Incumbent") -> float:
        """Return the share of the lateness that it saves or, with the same lateness, of the cost."""
        if earlier.cost == NEVER:
            return 1.0
        if self.rank[:2] != earlier.rank[:2]:
            return 1 - self.days_late / earlier.days_late
        return (earlier.cost - self.cost) / abs(earlier.cost) if earlier.cost else 0.0


NO_PLAN = Incumbent(NEVER, NEVER)


class Worker(Protocol):
    best: Incumbent

    def advance(self, spent: float, work_left: float) -> float:
        """Search for some milliseconds, and return the work done."""

    @classmethod
    def synchronise(cls, workers: Sequence[Self], spent: float) -> None:
        """Share what the workers have found, once that much of the budget is spent."""


Member = TypeVar("Member", bound=Worker)


def leader_of(workers: Sequence[Member]) -> Member:
    return min(workers, key=lambda worker: worker.best.rank)


def run_workers(
    workers: Sequence[Member], budget: Budget, sync_points: Sequence[float], report: Callable[[float], None]
) -> None:
    """Spend the budget, shared out evenly. `sync_points` are the shares of it after which the workers meet."""
    done = [0.0] * len(workers)
    quota, extra = divmod(budget.work, len(workers)) if budget.work < NEVER else (NEVER, 0)
    budgets = [budget._replace(work=quota + (number < extra)) for number in range(len(workers))]

    def work_until(number: int, share: float) -> None:
        while (spent := budgets[number].spent(done[number])) < share:
            done[number] += workers[number].advance(spent, budgets[number].work - done[number])

    with ThreadPoolExecutor(len(workers), thread_name_prefix="search") as pool:
        try:
            for share in (*sync_points, 1.0):
                running = {pool.submit(work_until, number, share) for number in range(len(workers))}
                while running:
                    ended, running = wait(running, REPORT_SECONDS, FIRST_EXCEPTION)
                    for job in ended:
                        job.result()
                    report(budgets[0].spent(done[0]))
                if len(workers) > 1 and not budget.clock.is_cancelled:
                    workers[0].synchronise(workers, share)
        except BaseException:
            budget.clock.abort()  # or leaving the pool would wait for the whole budget
            raise
