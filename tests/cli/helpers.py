"""What the tests of several commands share."""

import csv

QUICKLY = ("--iterations", 12, "--workers", 1)


FILES = ("tee.mineplan", "plan.json")


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))
