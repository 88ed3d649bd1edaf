"""A linear programme on HiGHS that can grow between solves, and whose bound holds even if a solve is cut short."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.search.bound.bound_data import Floats, Indices
from mineplanner.search.bound.step_limit import StepLimit

# Pivots × rows in one call of the solver. It cannot be cancelled within a call.
SLICE_STEPS = 400_000
MIN_SLICE_PIVOTS = 50
SCALED_UNIT = 1e4
# The share of the unit by which the solver's own bound may be too high.
SOLVER_ERROR = 2e-7

# Some variables and their coefficients.
Term = tuple[ArrayLike, ArrayLike]


class LinearProgramme:
    """A minimisation in which every variable has finite limits. `unit` is a typical cost, for the solver's scale."""

    def __init__(self, unit: float) -> None:
        import highspy  # slow to import, and the proofs about dates do without it

        self._highspy, self._solver = highspy, highspy.Highs()
        self._scale = SCALED_UNIT / unit if unit > 0 else 1.0
        self._solver.silent()
        self._set_options(threads=1, presolve="off", solver="simplex")
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[tuple[Indices, Indices, Floats]] = []
        self._column_count = self._row_count = 0
        self.values = np.zeros(0)
        self.is_solved = False

    def add_variables(self, costs: ArrayLike, upper: ArrayLike = 1.0, lower: float = 0.0) -> Indices:
        table = np.array(np.broadcast_arrays(np.asarray(costs) * self._scale, lower, upper), dtype=float)
        count, nothing = table.shape[1], np.zeros(0, dtype=np.int32)
        self._solver.addCols(
            count, table[0], table[1], table[2], 0, np.zeros(count, dtype=np.int32), nothing, np.zeros(0)
        )
        self._columns.append(table)
        self._column_count += count
        return np.arange(self._column_count - count, self._column_count)

    def at_most(self, limit: float, *terms: Term) -> None:
        """Add one constraint on the sum of the terms."""
        self.add_constraints([-math.inf], [limit], *((0, *term) for term in terms))

    def add_constraints(
        self, lower: ArrayLike, upper: ArrayLike, *terms: tuple[ArrayLike, ArrayLike, ArrayLike]
    ) -> None:
        """Add several constraints. Each term holds their numbers, counted from 0, with variables and coefficients."""
        limits = np.array(np.broadcast_arrays(lower, upper), dtype=float)
        spread = [np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms]
        rows, columns, values = (np.concatenate(part) for part in zip(*spread, strict=True))
        order = np.argsort(rows, kind="stable")
        rows, columns, values = rows[order].astype(np.intp), columns[order].astype(np.intp), values[order].astype(float)
        starts = np.searchsorted(rows, np.arange(limits.shape[1])).astype(np.int32)
        self._solver.addRows(len(starts), limits[0], limits[1], len(values), starts, columns.astype(np.int32), values)
        self._rows.append(limits)
        self._entries.append((rows + self._row_count, columns, values))
        self._row_count += len(starts)

    def solve(self, limit: StepLimit) -> float:
        """Return a lower bound on the minimum, which is infinite if nothing is feasible. Steps are pivots × rows."""
        status = self._highspy.HighsModelStatus
        pivots = max(MIN_SLICE_PIVOTS, SLICE_STEPS // self._row_count)
        self._set_options(simplex_iteration_limit=pivots)
        self.is_solved = False
        while not limit.is_spent and self._is_intact:
            self._solver.run()
            limit.spend(self._solver.getInfo().simplex_iteration_count * self._row_count)
            if (outcome := self._solver.getModelStatus()) == status.kInfeasible:
                return math.inf
            if outcome != status.kIterationLimit or limit.is_spent:
                solution = self._solver.getSolution()
                self.is_solved, self.values = outcome == status.kOptimal, np.array(solution.col_value)
                return self._dual_bound(np.array(solution.row_dual)) if solution.dual_valid else -math.inf
        return -math.inf

    def solve_with_integers(self, variables: Indices, max_nodes: int) -> float:
        """Return the solver's own bound after a short branch and bound, in which these variables are integers."""
        kinds = np.full(len(variables), self._highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self._solver.changeColsIntegrality(len(variables), variables.astype(np.int32), kinds)
        self._set_options(solver="choose", simplex_iteration_limit=2**31 - 1, mip_max_nodes=max_nodes, mip_rel_gap=0.0)
        self._set_options(mip_heuristic_effort=0.0, mip_pscost_minreliable=0, mip_allow_restart=False)
        self._set_options(
            mip_heuristic_run_feasibility_jump=False,
            mip_heuristic_run_rins=False,
            mip_heuristic_run_rens=False,
            mip_heuristic_run_root_reduced_cost=False,
        )
        self._solver.run()
        status = self._highspy.HighsModelStatus
        if self._solver.getModelStatus() not in (status.kOptimal, status.kSolutionLimit):
            return -math.inf
        return (float(self._solver.getInfo().mip_dual_bound) - SOLVER_ERROR * SCALED_UNIT) / self._scale

    @property
    def _is_intact(self) -> bool:
        """Whether the solver holds all that was added. It refuses numbers beyond its range."""
        return (self._solver.getNumCol(), self._solver.getNumRow()) == (self._column_count, self._row_count)

    def _dual_bound(self, duals: Floats) -> float:
        """Return the Lagrangian bound. It holds for any multipliers, so it rests on none of the solver's tolerances."""
        (costs, lower, upper), (least, most) = np.hstack(self._columns), np.hstack(self._rows)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        limits = np.where(duals > 0, least, most)
        duals, limits = (np.where(np.isfinite(limits), each, 0.0) for each in (duals, limits))
        reduced = costs - np.bincount(columns, duals[rows] * values, len(costs))
        return float((duals * limits).sum() + np.minimum(reduced * lower, reduced * upper).sum()) / self._scale

    def _set_options(self, **options: float | str) -> None:
        for name, value in options.items():
            self._solver.setOptionValue(name, value)
