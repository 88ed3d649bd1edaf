"""Scripts and command lines that were written for release 1.0.0 keep working. Each test here passes on that release.

Nothing in this file may be changed to suit a later one.
"""

import csv
import datetime as dt
import inspect
import json
import shlex
import shutil
import threading
from pathlib import Path

import pytest
from msgspec.structs import replace

import mineplanner as mp

SAMPLES = Path(__file__).parent / "files" / "samples"

POSITIONAL_FIELDS = {
    "Calendar": "start workdays holidays",
    "Cost": "driving transport idle total",
    "Crossing": "id x y z access name",
    "Drive": "machine heading source target start end",
    "Heading": "id source target name notes via length due not_before after one_way driven rate_factor cost_factor "
    "machine_types machine",
    "Machine": "id type start available_from",
    "MachineType": "id drive_rate drive_cost idle_cost transport",
    "Problem": "cause item severity",
    "Transport": "machine route source target start end",
    "TransportRates": "speed cost setup_time setup_cost",
}
OTHER_MEMBERS = {
    "Calendar": "is_workday time_at_start_of time_at_end_of workday start_date end_date",
    "Crossing": "point",
    "Heading": "label starting_ends other_end turned",
    "Machine": "may_drive",
    "MachineType": "days_for cost_for",
    "Project": "name currency calendar idle_until crossings headings machine_types machines criterion plans progress "
    "backdrop crossing_by_id heading_by_id type_by_id machine_by_id headings_at lengths to_drive open_at_start "
    "due_times line drawn_length metres_of type_of deadline release with_dues with_locked_weights",
    "Schedule": "admissible makespan days_late cost lower_bound origin tasks drives transports tasks_of rank "
    "certified_gap",
    "TransportRates": "days_for cost_for",
}
PARAMETERS = {
    "check": "project schedule",
    "export": "project schedule path",
    "load": "path",
    "load_schedule": "project path",
    "save": "project path",
    "solve": "project",
}

SEARCH = "--method learning --time-limit 60 --iterations 8 --seed 1 --workers 1 --weight keep_busy=2"
PICTURE = "--view map --start 2027-01-04"
# Between them, these have every flag of every command.
WHOLE_LINES = [
    f"solve mine.mineplan --output out.json {PICTURE} {SEARCH}",
    "import lines.dxf --output out.mineplan --units m --tolerance 0.2 --access X1 --largest-part --layer New "
    "--layer Old --driven-layer Old --keep-lines",
    "import more.csv --output out.mineplan --into mine.mineplan --sheet more=headings --column due=Termin "
    "--encoding cp1250 --decimal comma --date-order dmy --start 2027-01-04 --bad-rows skip --same-ids update",
    f"export mine.mineplan plan.json --output out.json {PICTURE}",
    f"replan mine.mineplan plan.json --at 8 --output out.json {PICTURE} --report out.csv --save-project out.mineplan "
    "--few-changes --may-cost-more --finished Adit --metres East=5 --stands RH=A --down RH=10 --gone Crew "
    f"--as-planned {SEARCH}",
    f"fleet mine.mineplan --vary crew=0..1 --output out.csv {SEARCH}",
    "risk mine.mineplan plan.json --output out.csv --spread 0.1 --common 0.3 --replays 50 --confidence 0.8 "
    f"--safer-plan out.json {SEARCH}",
]
STATUSES = [
    (0, "--version"),
    (0, "--v"),
    (0, "-h"),
    (0, "check --h"),
    (0, "solve --h"),
    (0, "import --h"),
    (0, "check mine.mineplan"),
    (0, "check mine.mineplan plan.json"),
    (0, "solve -o out.json mine.mineplan --method=greedy -o out.xlsx"),
    (0, "solve mine.mineplan --method auto --iterations 8 --view gantt -o out.svg"),
    (0, "export mine.mineplan plan.json -o out.csv out.dxf out.xml --start 2027-01-04"),
    (0, "export mine.mineplan -o out.xlsx -o out.dxf"),
    (0, "replan mine.mineplan plan.json --at 8 --iterations 8 -o out.json"),
    (0, "fleet mine.mineplan --vary crew=1 --method greedy -o out.csv"),
    (0, "risk mine.mineplan plan.json --spread crew=20% --replays 50 -o out.xlsx"),
    (1, "check mine.mineplan broken.json"),
    (1, "export mine.mineplan broken.json -o out.csv"),
    (1, "replan mine.mineplan broken.json --at 8"),
    (1, "risk mine.mineplan broken.json"),
    (2, "slove"),
    (2, "solve"),
    (2, "solve absent.mineplan"),
    (2, "solve mine.mineplan --iterations 0"),
    (2, "check more.csv"),
    (2, "import absent.csv -o out.mineplan"),
    (2, "export mine.mineplan -o out.json"),
    (2, "replan mine.mineplan plan.json"),
    (2, "fleet mine.mineplan --vary jumbo=1..2"),
    (2, "risk mine.mineplan plan.json --spread 2"),
    (3, "check late.mineplan"),
    (3, "check late.mineplan late.json"),
    (3, "solve late.mineplan --method greedy"),
    (3, "export late.mineplan late.json -o out.csv"),
    (3, "replan late.mineplan late.json --at 1 --method greedy"),
    (3, "fleet late.mineplan --vary crew=1..2 --method greedy"),
    (3, "risk late.mineplan late.json --replays 50"),
]


def mine(due=60):
    return mp.Project(
        name="Adit",
        currency="EUR",
        crossings=(mp.Crossing("P", 0, 0, 0, True, "Portal"), mp.Crossing("A", 60, 0), mp.Crossing("B", 160, 0)),
        headings=(mp.Heading("Adit", "P", "A"), mp.Heading("East", "A", "B", "East drive", "", (), None, due)),
        machine_types=(
            mp.MachineType("roadheader", 10, 1000, 500, mp.TransportRates(100, 10, 0.5, 200)),
            mp.MachineType("crew", 4, 1200, 100),
        ),
        machines=(mp.Machine("RH", "roadheader", "P", 0), mp.Machine("Crew", "crew")),
    )


def plan(**figures):
    """Worked by hand: the roadheader drives 160 m in 16 days, while the crew stands."""
    tasks = (mp.Drive("RH", "Adit", "P", "A", 0, 6), mp.Drive("RH", "East", "A", "B", 6, 16))
    figures = {"admissible": True, "makespan": 16, "cost": mp.Cost(160_000, 0, 1600, 161_600), **figures}
    return mp.Schedule(tasks=tasks, **figures)


def dxf(*lines):
    entities = (f"0 LINE 8 {layer} 10 {x} 20 {y} 11 {far_x} 21 {far_y}" for layer, x, y, far_x, far_y in lines)
    return "\n".join(f"0 SECTION 2 ENTITIES {' '.join(entities)} 0 ENDSEC 0 EOF".split()) + "\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mp.save(mine(), "mine.mineplan")
    mp.export(mine(), plan(), "plan.json")
    mp.save(mine(due=10), "late.mineplan")
    mp.export(mine(due=10), plan(admissible=False, days_late=6), "late.json")
    broken = json.loads(Path("plan.json").read_bytes())
    broken["tasks"][1] |= {"start": 2, "end": 12}
    Path("broken.json").write_text(json.dumps(broken))
    Path("more.csv").write_bytes("id;from;to;length;Termin\nŚciana;P;B;170,5;03/04/2027\n".encode("cp1250"))
    Path("lines.dxf").write_text(dxf(("Old", 0, 0, 500, 0), ("New", 500, 0, 500, 800), ("Grid", 0, 9, 99, 9)))
    return tmp_path


def written(folder):
    """Return the content of each file that a command wrote, and remove the file."""
    contents = {path.name: path.read_bytes() for path in folder.glob("out.*")}
    for name in contents:
        (folder / name).unlink()
    return contents


def test_names_fields_and_parameters_keep_their_places():
    assert {*POSITIONAL_FIELDS, *OTHER_MEMBERS, *PARAMETERS, "InputError"} <= set(mp.__all__)
    for name, names in (POSITIONAL_FIELDS | PARAMETERS).items():
        released, parameters = names.split(), list(inspect.signature(getattr(mp, name)).parameters.values())
        assert [each.name for each in parameters[: len(released)]] == released
        assert all(each.kind is each.POSITIONAL_OR_KEYWORD for each in parameters[: len(released)])
        assert all(
            each.default is not each.empty or each.kind is each.VAR_KEYWORD for each in parameters[len(released) :]
        )
    for name, members in OTHER_MEMBERS.items():
        assert set(members.split()) <= set(dir(getattr(mp, name)))


def test_a_script(folder):
    project = replace(mp.load("mine.mineplan"), calendar=mp.Calendar(dt.date(2027, 1, 4), ("mon", "tue"), ()))
    options = {"time_limit": 60, "iterations": 20, "seed": 1, "workers": 1, "cancel": threading.Event()}
    schedule = mp.solve(project, method="auto", weights={"keep_busy": 2}, **options)
    assert (type(schedule), schedule.admissible, schedule.cost) == (mp.Schedule, True, plan().cost)
    assert [(task.machine, project.calendar.end_date(task.end).day) for task in schedule.tasks] == [
        ("RH", 19),
        ("RH", 23),
    ]
    assert (
        len({*project.crossings, *project.headings, *project.machine_types, *project.machines, *schedule.tasks}) == 11
    )
    assert mp.export(mine(), schedule, "out.svg", view="map", start=dt.date(2027, 1, 4)) == []
    assert mp.check(project) == mp.check(project, mp.load_schedule(project, "plan.json")) == []
    ((_, (kind, name), severity),) = mp.check(mine(due=10))
    assert (kind, name, severity) == ("heading", "East", "impossible")
    with pytest.raises(ValueError, match="no machines") as caught:
        mp.solve(replace(project, machines=()))
    assert isinstance(caught.value, mp.InputError)
    assert isinstance(caught.value.problems[0], mp.Problem)


@pytest.mark.parametrize(("status", "line"), STATUSES)
def test_exit_status(status, line, folder, command):
    assert command(*line.split())[0] == status


@pytest.mark.parametrize("line", WHOLE_LINES, ids=lambda line: " ".join(line.split()[:2]))
def test_every_flag_whole_and_at_its_shortest(line, folder, command):
    words = shlex.split(line)
    lines = [each for each in WHOLE_LINES if each.startswith(words[0])]
    flags = {word for word in " ".join(lines).split() if word.startswith("--")} | {"--help"}

    def shortest(flag):
        starts = (flag[:length] for length in range(3, len(flag)))
        return next((start for start in starts if sum(each.startswith(start) for each in flags) == 1), flag)

    status, _, messages = command(*words)
    files = written(folder)
    assert (status, set(files)) == (0, {word for word in words if word.startswith("out.")}), messages
    assert command(*(shortest(word) if word in flags else word for word in words))[0] == 0
    assert written(folder) == files


@pytest.mark.parametrize(
    ("line", "header"),
    [
        (
            "export mine.mineplan plan.json",
            "task machine kind heading name from to start_date end_date start end days metres cost route",
        ),
        ("fleet mine.mineplan --vary crew=1 --method greedy", "crew on_time cost makespan"),
        (
            "risk mine.mineplan plan.json --replays 50",
            "heading chance_on_time due planned_finish margin_days p10_finish p50_finish p90_finish main_cause",
        ),
    ],
)
def test_the_columns_that_programs_read_keep_their_places(line, header, folder, command):
    command(*line.split(), "-o", "out.csv")
    columns = next(csv.reader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert columns[: len(header.split())] == header.split()


@pytest.mark.parametrize(
    "line",
    [
        "solve mine.mineplan --iterations 8 -o out.json",
        "solve all.mineplan --iterations 8 --weight keep_busy=3 -o out.json",
        "export all.mineplan all.json -o out.json",
        "import more.csv --into all.mineplan --column due=Termin --encoding cp1250 --date-order dmy -o out.mineplan",
        "import plain.csv --access P -o out.mineplan",
        "replan mine.mineplan plan.json --at 8 --iterations 8 -o out.json --save-project out.mineplan",
        "replan mine.mineplan plan.json --at 8 --metres East=5 --iterations 8 -o out.json --save-project out.mineplan",
        "risk mine.mineplan plan.json --replays 50 --iterations 8 --safer-plan out.json",
    ],
)
def test_what_uses_nothing_new_is_written_as_version_1(line, folder, command):
    shutil.copy(SAMPLES / "version-1.mineplan", "all.mineplan")
    shutil.copy(SAMPLES / "version-1.json", "all.json")
    Path("more.csv").write_bytes("id;from;to;length;Termin\nŚciana;S;B;170,5;03/04/2027\n".encode("cp1250"))
    Path("plain.csv").write_text("from,to,length\nP,A,60\nA,B,100\n")
    status, _, messages = command(*line.split())
    assert status == 0, messages
    assert {json.loads(content)["version"] for content in written(folder).values()} == {1}
