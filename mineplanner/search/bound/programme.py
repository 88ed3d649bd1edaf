"""A linear programme on HiGHS that can grow between solves, and whose bound holds even if a solve is cut short."""

import math

import numpy as np
from numpy.typing import ArrayLike

from mineplanner.search.bound.effort import Effort
from mineplanner.search.bound.tables import Floats, Indices

# Pivots × rows in one call of the solver. It cannot be cancelled within a call.
SLICE = 400_000
FEWEST_PIVOTS_IN_SLICE = 50
SCALED_UNIT = 1e4
# The share of the unit by which the solver's own bound may be too high.
SOLVER_ERROR = 2e-7


class Programme:
    """Minimises. Every variable lies between finite limits. `unit` is a typical total cost, for the solver's scale."""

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

    def at_most(self, limit: float, *terms: tuple[ArrayLike, ArrayLike]) -> None:
        """One constraint. Each term is some variables and their coefficients."""
        self.add_constraints([-math.inf], [limit], *((0, *term) for term in terms))

    def add_constraints(
        self, lower: ArrayLike, upper: ArrayLike, *terms: tuple[ArrayLike, ArrayLike, ArrayLike]
    ) -> None:
        """Each term is the constraints, counted from 0, with some variables and their coefficients."""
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

    def solve(self, effort: Effort) -> float:
        """A lower bound on the minimum; infinite where nothing is feasible. A step of effort is a pivot times a row."""
        status, bound = self._highspy.HighsModelStatus, -math.inf
        pivots = max(FEWEST_PIVOTS_IN_SLICE, SLICE // self._row_count)
        self._set_options(simplex_iteration_limit=pivots)
        self.is_solved = False
        while not effort.is_spent and self._is_intact:
            self._solver.run()
            effort.spend(self._solver.getInfo().simplex_iteration_count * self._row_count)
            if (outcome := self._solver.getModelStatus()) == status.kInfeasible:
                return math.inf
            if outcome != status.kIterationLimit or effort.is_spent:
                solution = self._solver.getSolution()
                self.is_solved, self.values = outcome == status.kOptimal, np.array(solution.col_value)
                return self._proved_by(np.array(solution.row_dual)) if solution.dual_valid else bound
        return bound

    def solve_in_whole_numbers(self, variables: Indices, most_nodes: int) -> float:
        """The solver's own bound after a short branch and bound."""
        whole = np.full(len(variables), self._highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self._solver.changeColsIntegrality(len(variables), variables.astype(np.int32), whole)
        self._set_options(solver="choose", simplex_iteration_limit=2**31 - 1, mip_max_nodes=most_nodes, mip_rel_gap=0.0)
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
        """The solver refuses numbers beyond its range."""
        return (self._solver.getNumCol(), self._solver.getNumRow()) == (self._column_count, self._row_count)

    def _proved_by(self, duals: Floats) -> float:
        """Lagrange's bound, which holds for any multipliers at all, so it rests on none of the solver's tolerances."""
        (costs, lower, upper), (least, most) = np.hstack(self._columns), np.hstack(self._rows)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        limits = np.where(duals > 0, least, most)
        duals, limits = (np.where(np.isfinite(limits), each, 0.0) for each in (duals, limits))
        reduced = costs - np.bincount(columns, duals[rows] * values, len(costs))
        return float((duals * limits).sum() + np.minimum(reduced * lower, reduced * upper).sum()) / self._scale

    def _set_options(self, **options: float | str) -> None:
        for name, value in options.items():
            self._solver.setOptionValue(name, value)
