"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.charts.study_charts import Bar as Bar
from mineplanner.charts.study_charts import Dot as Dot
from mineplanner.charts.study_charts import paint_fleets as paint_fleets
from mineplanner.charts.study_charts import paint_replan as paint_replan
from mineplanner.charts.study_charts import paint_risk as paint_risk
__all__ = ['Bar', 'Dot', 'paint_fleets', 'paint_replan', 'paint_risk']
