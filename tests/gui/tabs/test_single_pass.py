import pytest
from PySide6.QtCore import Qt

from mineplanner.model import wording
from mineplanner.search.preview import Previewer
from tests.gui.events import is_up_to_date
from tests.mines import instance


def test_the_single_pass_follows_the_sliders_and_splits_q_into_its_terms(ui, qtbot):
    ui.open(instance("mesh-40-busy"))
    view = ui.tab("search").single_pass
    qtbot.keyClick(ui.slider("prefer_cheap"), Qt.Key.Key_End)
    ui.wait(lambda: is_up_to_date(view))
    project = ui.workspace.project
    schedule = Previewer(project).plan(project.criterion)
    assert view.chart.chart.schedule == schedule
    view.number.setValue(11)
    ui.wait(lambda: is_up_to_date(view))
    heading = list(schedule.drives)[10]
    decision, rows = Previewer(project).decision(project.criterion, heading), ui.cells(view.alternatives)
    assert rows[0][0].startswith(f"✓ {project.heading_by_id[heading].label} from")
    assert view.state.text().startswith(f"On {wording.start_text(project, decision.time)}, {decision.machine}")
    for row, alternative in zip(rows, decision.alternatives, strict=True):
        q, *terms = (float(cell.replace(",", "")) for cell in row[1:])
        assert q == round(alternative.q) == pytest.approx(sum(terms), abs=4)
    ui.click(view.take_button)
    assert ui.plan.schedule.tasks == schedule.tasks
