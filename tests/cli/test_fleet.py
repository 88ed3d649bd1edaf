import pytest

from tests.cli.helpers import QUICKLY, csv_rows
from tests.mines import tee_schedule

pytestmark = pytest.mark.usefixtures("tee_files")


def test_fleet_writes_a_row_for_each_mix(command, tmp_path):
    ranges = ("--vary", "roadheader=0..1", "--vary", "drill-and-blast=0..1")
    status, out, _ = command("fleet", "tee.mineplan", *ranges, "-o", "mixes.csv", "-o", "mixes.png", *QUICKLY)
    assert (status, "Cheapest on time: 1 × roadheader, 1 × drill-and-blast" in out) == (0, True)
    rows = csv_rows(tmp_path / "mixes.csv")
    assert list(rows[0]) == ["roadheader", "drill-and-blast", "on_time", "cost", "makespan"]
    assert [row["on_time"] for row in rows] == ["FALSE", "FALSE", "FALSE", "TRUE"]
    assert (rows[0]["cost"], float(rows[3]["cost"])) == ("", pytest.approx(tee_schedule().cost.total))
    assert (tmp_path / "mixes.png").read_bytes().startswith(b"\x89PNG")
    assert command("fleet", "tee.mineplan", "--vary", "roadheader=0..0", "-o", "none.pdf")[0] == 3
