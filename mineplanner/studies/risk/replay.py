"""Replays a plan's order and assignments with other rates, many replays at once.

It counts in days of delay, not in times, so that rates as planned give back the plan to the last digit.
"""

from typing import NamedTuple

import numpy as np

from mineplanner.studies.risk.network import Floats, Integers, Network, Step
from mineplanner.studies.risk.uncertainty import Uncertainty


class Batch(NamedTuple):
    network: Network
    uncertainty: Uncertainty
    number: int
    replays: int


class Replays(NamedTuple):
    """By replay: the finish, the cost above the plan's, and each due heading's delay.

    `culprits` has, for each due heading and replay, the task that is most to blame for its delay.
    """

    makespans: Floats
    added_costs: Floats
    due_delays: Floats
    culprits: Integers


def replay(batch: Batch) -> Replays:
    network = batch.network
    overruns = _overruns(batch)
    delays = _delays(network.steps, overruns)
    makespans = (network.ends[network.closing, None] + delays[network.closing]).max(axis=0, initial=0.0)
    due_delays = delays[network.due_tasks]
    # A machine that drives for longer is idle for that much less.
    added_costs = _added_waiting_cost(network, delays, makespans) - np.einsum("t,tr->r", network.idle_costs, overruns)
    return Replays(makespans, added_costs, due_delays, _culprits(network.steps, overruns, delays)[network.due_tasks])


def _overruns(batch: Batch) -> Floats:
    """The days that each task (rows) takes longer than planned in each replay (columns)."""
    network, common = batch.network, batch.uncertainty.common
    random = np.random.default_rng([abs(batch.uncertainty.seed), batch.number])
    luck = common * random.uniform(-1, 1, batch.replays)
    luck = luck + (1 - common) * random.uniform(-1, 1, (len(network.days), batch.replays))
    overruns: Floats = network.days[:, None] * (1 / (1 + network.spreads[:, None] * luck) - 1)
    return overruns


def _delays(steps: list[Step], overruns: Floats) -> Floats:
    """The days that each task ends later than planned.

    One sweep in the planned order gives valid times. They are the earliest unless a task that comes later in
    that order opens a crossing first, so it sweeps again for as long as that gains something.
    """
    delays = np.full(overruns.shape, np.inf)
    ahead = sorted(
        {int(other) for number, step in enumerate(steps) for waits in step for other in waits.tasks if other > number}
    )
    while True:
        before = delays[ahead]
        for number, step in enumerate(steps):
            wait = (delays[step.needs.tasks] - step.needs.slack).max(axis=0, initial=0.0)
            if step.openers.tasks.size:
                wait = np.maximum(wait, (delays[step.openers.tasks] - step.openers.slack).min(axis=0))
            delays[number] = wait + overruns[number]
        if np.array_equal(before, delays[ahead]):
            return delays


def _added_waiting_cost(network: Network, delays: Floats, makespans: Floats) -> Floats:
    """What it costs that idle time is counted for longer."""
    if network.arrivals is None:
        longer = delays[network.closing]
    else:
        arrivals = network.arrivals[:, None]
        longer = np.maximum(makespans, arrivals) - np.maximum(network.ends.max(initial=0.0), arrivals)
    cost: Floats = np.einsum("m,mr->r", network.fleet_idle_costs, longer)
    return cost


def _culprits(steps: list[Step], overruns: Floats, delays: Floats) -> Integers:
    """For each task and replay, the task that overran most in the chain of tasks that held it up, itself included."""
    every = np.arange(overruns.shape[1])
    culprits = np.repeat(np.arange(len(steps))[:, None], len(every), axis=1)
    for number, step in enumerate(steps):
        holder, longest_wait = np.full(len(every), number), np.zeros(len(every))
        for waits, choose in ((step.needs, np.argmax), (step.openers, np.argmin)):
            if waits.tasks.size:
                each_wait = delays[waits.tasks] - waits.slack
                chosen = choose(each_wait, axis=0)
                wait = each_wait[chosen, every]
                holder = np.where(wait > longest_wait, waits.tasks[chosen], holder)
                longest_wait = np.maximum(wait, longest_wait)
        earlier = culprits[holder, every]
        culprits[number] = np.where(overruns[earlier, every] > overruns[number], earlier, number)
    return culprits
