"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.charts.cost_charts import draw_costs as draw_costs
__all__ = ['draw_costs']
