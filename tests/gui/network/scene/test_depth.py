import pytest
from msgspec.structs import replace

from mineplanner.gui.network.painting.placement import LabelPlacer
from mineplanner.gui.theme import colours
from mineplanner.gui.workspace import ShownPlan
from mineplanner.model.figures import assess
from mineplanner.model.jobs import Job
from mineplanner.model.network import Crossing, Heading
from mineplanner.model.schedule import Drive
from tests.gui.network.samples import (
    COLOURS,
    STACK,
    stacked_plan,
)
from tests.mines import tee


@pytest.mark.parametrize(("top", "others"), [("RH-1", "DB-1"), ("DB-1", "RH-1")])
def test_the_top_level_covers_the_others_in_colour_and_name_and_says_so(user, monkeypatch, top, others):
    written = []
    monkeypatch.setattr(LabelPlacer, "write", lambda _, text, *rest, **how: written.append(text))
    monkeypatch.setattr(LabelPlacer, "annotate", lambda _, annotation, *rest: written.extend(annotation.texts))
    plan = stacked_plan(top, others)
    jobs = tuple(Job(f"Stope{level}", 5, at=f"B{level}", done=True) for level in (2, 1, 3))
    user.show_plan(ShownPlan(replace(plan.project, jobs=jobs), plan.schedule))
    assert (user.sees(COLOURS[top], STACK), user.sees(COLOURS[others], STACK)) == (True, False)
    assert set(written) == {"S0", "East1", "North1", "Stope1", "×3"}
    assert "In a stack of 3" in user.view.tooltip_at(user.pixel(STACK))
    assert "East3 lies 100 m below" in user.view.tooltip_at(user.pixel(STACK))


@pytest.mark.parametrize("rise", [-40, -1, 1, 40])
def test_an_overpass_leaves_a_gap_in_the_lower_heading(user, rise):
    ends = [("W", -100, 0, 0), ("E", 300, 0, 0), ("S", 0, -40, rise), ("N", 0, 200, rise)]
    project = replace(
        tee(),
        crossings=tuple(Crossing(*end) for end in ends),
        headings=(Heading("Across", "W", "E"), Heading("Along", "S", "N")),
        machines=tuple(replace(each, start=None) for each in tee().machines),
    )
    drives = [Drive("RH-1", "Across", "W", "E", 0, 1), Drive("DB-1", "Along", "S", "N", 0, 1)]
    user.show_plan(ShownPlan(project, assess(project, drives)))
    upper, beside = ("DB-1", (4, 0)) if rise > 0 else ("RH-1", (0, 4))
    assert user.sees(COLOURS[upper], (0, 0), reach=0)
    assert user.sees(colours().base, beside, reach=1)
    assert not user.sees(COLOURS["RH-1" if rise > 0 else "DB-1"], beside, reach=0)
