import datetime as dt

import pytest

from tests.files.importing.samples import GATE, MAIN, features, imported, notes_text, preview


def test_dates_in_fields_need_a_start_and_are_not_lost_in_silence(tmp_path):
    path = features(tmp_path / "m.geojson", (MAIN, {"Deadline": "2027-03-01"}))
    result = preview(path)
    assert result.ready_project.headings[0].attributes == {"Deadline": "2027-03-01"}
    assert "the fields 'Deadline' are kept only as attributes" in notes_text(result, "warning")
    assert [each.text for each in result.project.provenance.warnings] == [notes_text(result, "warning")]
    assert imported(path, start=dt.date(2027, 1, 4)).headings[0].due == dt.date(2027, 3, 1)


@pytest.mark.parametrize("field", ["due_weeks", "Due (wks)"])
def test_a_field_may_have_a_unit_in_its_name(tmp_path, field):
    project = imported(features(tmp_path / "m.geojson", (MAIN, {field: 14})), start=dt.date(2027, 1, 4))
    assert (project.headings[0].due, project.headings[0].attributes) == (98, {})


@pytest.mark.parametrize(("status", "is_driven"), [("Existing", True), ("approved", False)])
def test_a_status_field_tells_what_is_driven_as_a_tables_column_does(tmp_path, status, is_driven):
    project = imported(features(tmp_path / "m.geojson", (MAIN, {"status": status}), (GATE, {"status": "planned"})))
    assert [each.driven for each in project.headings] == [is_driven, is_driven, False]
