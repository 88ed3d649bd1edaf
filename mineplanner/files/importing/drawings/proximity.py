"""Finds the pairs of things that are close, without trying every pair."""

from collections.abc import Callable

import numpy as np
import shapely

from mineplanner.files.importing.drawings.lines import Flags, Floats, Indices, TooManyLinesError
from mineplanner.files.importing.report import Report

MOST_PAIRS_PER_QUERY = 10_000_000
PAIRS_TESTED_AT_A_TIME = 500_000
# Levels above one another pair up in plan, but their heights rule them out at little cost.
MOST_PAIRS_IN_PLAN = 60_000_000
MOST_PAIRS_TESTED = 6_000_000
MOST_PAIRS_KEPT = 1_000_000
TANGLED = "too many of its lines lie on or across one another"

Boxes = tuple[Floats, Floats]  # the lowest and the highest corners
Test = Callable[[Indices, Indices], Flags]


def boxes(starts: Floats, ends: Floats, margins: Floats | float = 0.0) -> Boxes:
    margin = np.reshape(margins, (-1, 1))
    return np.minimum(starts, ends) - margin, np.maximum(starts, ends) + margin


def close_pairs(
    these: Boxes, those: Boxes, is_close: Test, report: Report, stage: str, most: int = MOST_PAIRS_KEPT
) -> tuple[Indices, Indices]:
    """The pairs whose boxes overlap and that pass the test. Beyond a budget it refuses, rather than take minutes."""
    tree, queries = shapely.STRtree(_in_plan(those)), _in_plan(these)
    batch = max(1, min(2000, MOST_PAIRS_PER_QUERY // max(1, len(those[0]))))
    found = [np.empty((2, 0), dtype=np.intp)]
    seen = tested = kept = 0
    for first in range(0, len(queries), batch):
        report.progress(first / len(queries), stage)
        in_plan = tree.query(queries[first : first + batch])
        in_plan[0] += first
        for start in range(0, in_plan.shape[1], PAIRS_TESTED_AT_A_TIME):
            this, that = pairs = in_plan[:, start : start + PAIRS_TESTED_AT_A_TIME]
            pairs = pairs[:, (these[0][this, 2] <= those[1][that, 2]) & (those[0][that, 2] <= these[1][this, 2])]
            found.append(pairs[:, is_close(*pairs)])
            seen, tested, kept = seen + len(this), tested + pairs.shape[1], kept + found[-1].shape[1]
            if seen > MOST_PAIRS_IN_PLAN or tested > MOST_PAIRS_TESTED or kept > most:
                raise TooManyLinesError(TANGLED)
    this, that = np.concatenate(found, axis=1)
    return this, that


def _in_plan(corners: Boxes) -> Floats:
    """The tree looks only at bounds, and a diagonal has those of its box."""
    diagonals: Floats = shapely.linestrings(np.stack(corners, axis=1)[:, :, :2])
    return diagonals
