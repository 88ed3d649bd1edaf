from PySide6.QtCore import QPoint

from mineplanner.gui.widgets.record_table import Column, RecordTable
from tests.gui.events import click, click_row, shown


def test_clicks_on_a_title_sort_up_then_down_then_not_at_all_and_keep_the_selection(qtbot):
    table = shown(qtbot, RecordTable("Numbers", sortable=True))
    table.show_rows([Column("Number", str, is_number=True, sort_key=int)], [10, 0, 9])
    click_row(table, table.model().index(1, 0))
    for expected in ([0, 9, 10], [10, 9, 0], [10, 0, 9]):
        click(table.horizontalHeader().viewport(), QPoint(15, 5))
        assert (table.records, table.selected_record) == (expected, 0)
