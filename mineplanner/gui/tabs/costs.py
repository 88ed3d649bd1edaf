"""The Costs tab, with charts of where the plan's money and time go."""

from functools import partial
from typing import TYPE_CHECKING

from mineplanner.gui.figure_view import FigureView
from mineplanner.gui.planning.controller import PlanController
from mineplanner.gui.workspace import ShownPlan

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CostsTab(FigureView):
    def __init__(self, planner: PlanController) -> None:
        super().__init__(planner.workspace, "Charts of the costs", "The costs appear here once there is a plan.")
        self._workspace.plan_changed.connect(self._follow_plan)
        self._follow_plan()

    def _follow_plan(self) -> None:
        plan = self._workspace.plan
        self.show_drawing(partial(_draw, plan) if plan else None)


def _draw(plan: ShownPlan, figure: "Figure", dark: bool) -> None:
    from mineplanner.charts.cost_charts import draw_costs

    draw_costs(figure, plan.project, plan.schedule, dark=dark)
