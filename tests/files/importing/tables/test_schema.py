import pytest

from mineplanner.files.importing.tables.schema import COLUMN_KEYS, TABLE_FIELDS
from mineplanner.files.importing.vocabulary import folded
from mineplanner.model.fields import FIELDS
from tests.files.importing.samples import imported


@pytest.mark.parametrize("kind", FIELDS)
def test_every_field_of_the_model_is_read_under_its_label(kind):
    fields = TABLE_FIELDS[f"{kind.replace(' ', '_')}s"]
    specs = [spec for spec in FIELDS[kind] if spec.key not in ("transport", "sharing", "downtime")]
    for spec in specs:
        assert folded(spec.label) in fields[COLUMN_KEYS.get(spec.key, spec.key.replace(".", "_"))].names


def test_the_windows_labels_are_headers(csv):
    text = "Id,From,To,Length (m),Due,Cost if late,Pinned to,Already driven\n"
    text += "H1,S,A,200,,,,yes\nH2,A,B,300,40,900,DB-1,no\n"
    first, second = imported(csv(text)).headings
    assert (first.driven, second.driven, second.late_cost, second.machine) == (True, False, 900, "DB-1")
