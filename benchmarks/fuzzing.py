"""Coverage-guided fuzzing of every reader, and of planning and exporting what was read. POSIX only.

Any outcome but a result or an `InputError` is a failure, and the input that caused it is kept. It needs atheris
(`pip install atheris`):

    python -m benchmarks.fuzzing --seconds 60 table walls
"""

import argparse
import copy
import datetime as dt
import io
import json
import multiprocessing
import os
import random
import re
import shutil
import sys
import tempfile
import traceback
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import atheris
import ezdxf
import numpy as np
import pyogrio.raw
import shapely
import xlsxwriter
from msgspec.structs import replace

import mineplanner as mp

# These answer the questions that would otherwise end most imports early.
ANSWERS: dict[str, Any] = {"start": dt.date(2026, 1, 5), "bad_rows": "blank", "decimal": "point", "hidden_rows": "skip"}
SEARCH: dict[str, Any] = {"iterations": 4, "workers": 1}
LIBFUZZER_FLAGS = ("-timeout=60", "-rss_limit_mb=2000", "-max_len=200000", "-len_control=0", "-print_funcs=0")
NUMBERS = (0, 1, -1, 2, 3, 0.5, 1e-9, 1e-3, 7, 30, 365, 1e4, 1e6, 1e9, 1e300)
TEXTS = ("", " ", "2026-01-05", "2026-03-01", "1900-01-01", "2125-12-31", "=1", "<b>&$x_1$", "a\nb", "\0", "ü巷", "nan")
SAMPLE_MINE = """{
"format": "mineplanner", "version": 2, "name": "Sample", "calendar": {"start": "2026-01-05"},
"crossings": [
    {"id": "A", "x": 0, "y": 0, "access": true}, {"id": "B", "x": 80, "y": 0, "z": -5}, {"id": "C", "x": 160, "y": 0},
    {"id": "D", "x": 80, "y": 60, "z": -20}, {"id": "E", "x": 160, "y": 60}, {"id": "F", "x": 0, "y": 60}],
"headings": [
    {"id": "H1", "from": "A", "to": "B", "due": 40, "uses": {"air": 1}, "attributes": {"level": "L1"}},
    {"id": "H2", "from": "B", "to": "C", "via": [[120, 10, -2]], "uses": {"air": 1, "rock": 6}},
    {"id": "H3", "from": "B", "to": "D", "due": "2026-04-01", "late_cost": 500, "closed_to": ["header"]},
    {"id": "H4", "from": "D", "to": "E", "after": ["J1"], "lags": {"J1": 3}, "not_before": 10},
    {"id": "H5", "from": "C", "to": "E", "length": 70, "uses": {"rock": 6}},
    {"id": "H6", "from": "A", "to": "F", "driven": true}],
"jobs": [
    {"id": "J1", "days": 5, "at": "D", "after": ["H3"], "uses": {"air": 2}},
    {"id": "J2", "days": 0, "after": ["H4", "H5"], "due": 200}],
"resources": [
    {"id": "air", "capacity": 2, "changes": [{"from": 30, "capacity": 3}]},
    {"id": "rock", "capacity": 14, "per_day": true}],
"machine_types": [
    {"id": "crew", "drive_rate": 4, "drive_cost": 1200, "idle_cost": 800, "sharing": {"faces": 2, "rate": 3}},
    {"id": "header", "drive_rate": 9, "drive_cost": 900, "idle_cost": 2000, "max_gradient": 15,
     "transport": {"speed": 50, "cost": 40}}],
"machines": [
    {"id": "M1", "type": "crew", "downtime": [{"from": 12, "to": 16}]},
    {"id": "M2", "type": "header", "start": "A", "available_from": 2, "available_until": 300}]
}"""
TABLES = (
    "id;from;to;length (ft);due;after\nA;1;2;10,5;14.03.2026;\nB;2;3;0;12;A+2d\n",
    "X1,Y1,Z1,X2,Y2,Z2,name\n0,0,0,50,0,0,Main\n50.2,0,0,50,80,-5,North\n",
    "id\tdue\tuses\nH1\t3 Apr 2026\tair: 2\nH2\t46031\t\n",
    "job,duration,at,after,due\nJ1,5,B,H1,2026-05-01\nJ3,2,,J1,\n",
    "machine,down from,down to\nM1,2026-02-01,2026-02-09\n",
)
PLAN_TABLE = "heading,machine,start,end\nH1,M2,2026-01-07,2026-01-16\nH3,M1,20,36\nH2,M2,,\nJ1,,40,45\n"
SURPAC_STRINGS = "a,,,\n0,0,0,0,0,0,0\n1,0,0,0,East\n1,90,0,-5,East\n0,0,0,0,\n0,0,0,0,END\n"
WALLS = [[[0, 0], [90, 0]], [[0, 4], [40, 4], [40, 50, 0], [44, 50], [44, 4], [90, 4.2]]]


@cache
def sample_project() -> mp.Project:
    """Return a small mine that has every kind of rule, progress and a saved plan."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "mine").write_text(SAMPLE_MINE)
        project = mp.load(Path(folder, "mine"))
    return replace(project, plans=(mp.SavedPlan("Plan", mp.solve(project, **SEARCH)),))


def sample_plan() -> mp.Schedule:
    return sample_project().plans[-1].schedule


# Seeds. Each function is given the path of the first, and may write others beside it.


def seed_projects(path: Path) -> None:
    machines = {"M1": mp.MachineProgress(down_until=25)}
    progress = mp.Progress(at=20, headings={"H2": mp.HeadingProgress(metres=12)}, machines=machines)
    mp.save(sample_project(), path)
    mp.save(replace(sample_project(), progress=progress), path.with_stem("progress"))


def seed_export(path: Path) -> None:
    mp.export(sample_project(), sample_plan(), path)


def seed_texts(texts: tuple[str, ...], path: Path) -> None:
    for number, text in enumerate(texts):
        path.with_stem(str(number)).write_text(text)
    with suppress(mp.InputError):  # not every format that is read is also written
        seed_export(path)


def seed_workbooks(path: Path) -> None:
    seed_export(path)
    with xlsxwriter.Workbook(path.with_stem("typed")) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.merge_range("A1:D1", "Development")
        for row, cells in enumerate(["id from to length", "A 1 2 40", "B 2 3 50", "C 2 4 60"], start=1):
            sheet.write_row(row, 0, cells.split(), struck if row == 3 else None)
        sheet.set_row(4, options={"hidden": True})


def seed_walls(path: Path) -> None:
    shape = {"type": "MultiLineString", "coordinates": WALLS}
    feature = {"type": "Feature", "properties": {"name": "East"}, "geometry": shape}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": "EPSG:2180", "features": [feature]}))


def seed_gis(path: Path) -> None:
    """The file is written where the inputs will be, so that a shapefile's other parts stay beside them."""
    shapes = shapely.to_wkb([shapely.LineString([(19, 50), (19.01, 50), (19.01, 50.002)])])
    whole = path.parent.with_name(f"input{path.suffix}")
    fields = [np.array(["East"], object)]
    driver = "KML" if path.suffix == ".kml" else None
    pyogrio.raw.write(whole, shapes, fields, ["name"], driver=driver, geometry_type="LineString", crs="EPSG:4326")
    shutil.copy(whole, path)


def seed_drawings(path: Path) -> None:
    for version in ("R12", "R2010"):
        document = ezdxf.new(version)  # type: ignore[attr-defined]
        model = document.modelspace()
        document.blocks.new("Stub").add_arc((0, 0), 20, 0, 90)
        model.add_blockref("Stub", (0, 0)).grid((2, 2), (30, 30))
        model.add_polyline2d([(0, 0, 1), (100, 0, 0)], format="xyb")
        if version == "R12":
            document.saveas(path.with_stem("binary"), fmt="bin")
            continue
        model.add_lwpolyline([(0, 5), (50, 5), (50, -80)])
        model.add_ellipse((5, 5), (100, 20), 0.4, 0.5, 3)
        model.add_spline([(0, 0), (60, 40), (120, 0)])
        model.add_text("East drive").set_placement((20, 6))
        document.saveas(path)
    # Without the tables and objects, a mutation is likelier to hit geometry.
    text = path.read_text()
    start, end = (text.index(f"  0\nSECTION\n  2\n{name}") for name in ("BLOCKS", "OBJECTS"))
    path.write_text(f"{text[start:end]}0\nEOF\n")


# Mutators. Most changes to single bytes would only break a file's syntax, and reach none of the code behind it.


def mutate_bytes(content: bytes, rng: random.Random) -> bytes:
    return bytes(atheris.Mutate(content, len(content) + 100))


def mutate_words(content: bytes, rng: random.Random) -> bytes:
    """Replace one cell, value or name with another from the file, or with an awkward one."""
    parts = re.split(rb'([,;\t\n"<>]+)', content)
    awkward = str(rng.choice(NUMBERS + TEXTS)).encode()
    parts[rng.randrange(0, len(parts), 2)] = rng.choice([awkward, rng.choice(parts[::2])])
    return b"".join(parts)


def mutate_json(content: bytes, rng: random.Random) -> bytes:
    """Remove, repeat or replace one value."""
    data = json.loads(content)
    places = list(_places_in(data))
    parent, key = rng.choice(places)
    value, action = parent[key], rng.random()
    if action < 0.15:
        del parent[key]
    elif action < 0.25 and isinstance(parent, list):
        parent.insert(rng.randrange(len(parent)), value)
    elif action < 0.35 and isinstance(parent, dict):
        relatives = [(other, name) for other, name in places if isinstance(other, dict) and other.keys() & parent]
        other, name = rng.choice(relatives)
        parent[name] = copy.deepcopy(other[name])
    elif action < 0.65:
        parent[key] = copy.deepcopy(rng.choice([each[at] for each, at in places if type(each[at]) is type(value)]))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        parent[key] = rng.choice([rng.choice(NUMBERS), value * rng.uniform(0, 2), value + rng.uniform(-5, 5)])
    else:
        parent[key] = not value if isinstance(value, bool) else rng.choice((*TEXTS, None, [], {}))
    return json.dumps(data).encode()


def mutate_archive(content: bytes, rng: random.Random) -> bytes:
    """Change the words of one file in a ZIP archive, such as a sheet of a workbook."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new:
        chosen = rng.choice([name for name in old.namelist() if "theme" not in name])
        for name in old.namelist():
            new.writestr(name, mutate_words(old.read(name), rng) if name == chosen else old.read(name))
    return result.getvalue()


def _places_in(data: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each container in the JSON data with each of its keys or indices."""
    for key in data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ():
        yield data, key
        yield from _places_in(data[key])


# What is done with an input.


def require_saves(project: mp.Project, path: Path) -> None:
    mp.save(project, path := path.with_name("saved.mineplan"))
    try:
        assert mp.load(path) == project, "the saved project differs"
    except mp.InputError as error:
        raise AssertionError("the saved project does not open") from error


def require_valid(project: mp.Project, plan: mp.Schedule | None) -> None:
    faults = mp.check(project, plan) if plan else []
    assert not faults, faults


def open_project(path: Path) -> None:
    require_saves(project := mp.load(path), path)
    mp.check(project)


def plan_project(path: Path) -> None:
    """Plan, and re-time the saved plan as after an edit. Then follow it with its progress, and study its risk."""
    project = mp.load(path)
    require_valid(project, plan := mp.solve(project, **SEARCH))
    for saved in project.plans:
        require_valid(project, mp.retime(project, saved.schedule))
    mp.assess_risk(project, plan, replays=10)
    study = mp.replan(project, plan, project.progress or mp.Progress(at=plan.makespan / 2), **SEARCH)
    require_valid(study.project, study.schedule)
    require_saves(study.project, path)


def export_project(path: Path) -> None:
    """Write one format, chosen by the input so that a failure can be repeated."""
    project = mp.load(path)
    plan, rng = mp.solve(project, method="greedy"), random.Random(path.read_bytes())
    mp.table(project, plan, "periods", by=rng.choice(("week", "month")))
    suffix = rng.choice((".json", ".xlsx", ".csv", ".xml", ".dxf", ".geojson", ".gpkg", ".svg"))
    view: Any = rng.choice(("gantt", "map", "3d")) if suffix == ".svg" else None
    mp.export(project, plan, path.with_name(f"export{suffix}"), view=view)


def start_from_plan(path: Path) -> None:
    require_valid(sample_project(), mp.retime(sample_project(), path))
    if path.suffix == ".json":
        mp.check(sample_project(), mp.load_schedule(sample_project(), path))


def import_file(path: Path, **choices: Any) -> None:
    into = sample_project() if choices.get("revise") or path.stat().st_size % 2 else None
    imported = mp.import_files(path, into=into, **ANSWERS, **choices)
    require_saves(imported.project, path)


class Target(NamedTuple):
    suffix: str
    write_seeds: Callable[[Path], None]
    mutate: Callable[[bytes, random.Random], bytes]
    use: Callable[[Path], None] = import_file


TARGETS = {
    "project": Target(".mineplan", seed_projects, mutate_json, open_project),
    "planning": Target(".mineplan", seed_projects, mutate_json, plan_project),
    "export": Target(".mineplan", seed_projects, mutate_json, export_project),
    "schedule": Target(".json", seed_export, mutate_json, start_from_plan),
    "plan-table": Target(".csv", partial(seed_texts, (PLAN_TABLE,)), mutate_words, start_from_plan),
    "table": Target(".csv", partial(seed_texts, TABLES), mutate_words),
    "workbook": Target(".xlsx", seed_workbooks, mutate_archive),
    "dxf": Target(".dxf", seed_drawings, mutate_words),
    "surpac": Target(".str", partial(seed_texts, (SURPAC_STRINGS,)), mutate_words),
    "geojson": Target(".geojson", seed_export, mutate_json),
    "revision": Target(".geojson", seed_export, mutate_json, partial(import_file, revise=True)),
    "walls": Target(".geojson", seed_walls, mutate_json, partial(import_file, walls=True)),
    "geopackage": Target(".gpkg", seed_gis, mutate_bytes),
    "shapefile": Target(".shp", seed_gis, mutate_bytes),
    "kml": Target(".kml", seed_gis, mutate_words),
}


def run_input(target: Target, folder: Path, content: bytes) -> bool:
    """Return whether the input was accepted. The first that fails at each line of code is kept, with its traceback."""
    path = folder / f"input{target.suffix}"
    path.write_bytes(content)
    try:
        target.use(path)
    except mp.InputError:
        return False
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        place = next((each for each in reversed(frames) if "/mineplanner/" in each.filename), frames[-1])
        kept = folder / f"failure-{Path(place.filename).stem}-{place.lineno}{target.suffix}"
        if not kept.exists():
            kept.write_bytes(content)
            kept.with_suffix(".txt").write_text(traceback.format_exc())
    return True


def fuzz(target: Target, folder: Path, seconds: int, counts: Any) -> None:
    """Run libFuzzer for so many seconds of CPU, and end the process. `counts` has the inputs refused and accepted."""
    accepted: list[bytes] = []

    def mutate(content: bytes, max_size: int, seed: int) -> bytes:
        rng = random.Random(seed)
        if accepted and rng.random() < 0.7:  # libFuzzer's own corpus soon holds little but refused inputs
            content = rng.choice(accepted)
        if rng.random() < 0.9:
            with suppress(Exception):  # an earlier mutation may have broken the syntax in any way
                return target.mutate(content, rng)[:max_size]
        return mutate_bytes(content, rng)[:max_size]

    def run(content: bytes) -> None:
        is_accepted = run_input(target, folder, content)
        counts[is_accepted] += 1
        if is_accepted:
            accepted.append(content)
        if sum(os.times()[:4]) > seconds:  # a workbook is read in a child process
            os._exit(0)

    with (folder / "log").open("w") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    flags = [f"-artifact_prefix={folder}/failure-", *LIBFUZZER_FLAGS]
    atheris.Setup([sys.argv[0], str(folder / "corpus"), *flags], run, custom_mutator=mutate)
    atheris.Fuzz()


def passes(name: str, folder: Path, seconds: int) -> bool:
    """Fuzz one target in a child process, print the outcome, and return whether nothing failed."""
    target, corpus = TARGETS[name], folder / "corpus"
    corpus.mkdir(parents=True)
    target.write_seeds(corpus / f"seed{target.suffix}")
    for seed in corpus.iterdir():  # instruments the modules here, once for this target and the later ones
        run_input(target, folder, seed.read_bytes())
    counts = multiprocessing.RawArray("q", 2)
    child = multiprocessing.get_context("fork").Process(target=fuzz, args=(target, folder, seconds, counts))
    child.start()
    child.join()
    (refused, accepted), failures = counts, sorted(folder.glob("failure-*"))
    print(f"{name:<12}{refused + accepted:>8,} inputs, {accepted:>6,} accepted", *failures, sep="\n    ", flush=True)
    return accepted > 0 and child.exitcode == 0 and not failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"{', '.join(TARGETS)} (default: all)")
    parser.add_argument("--seconds", type=int, default=30, help="of CPU for each target (default: 30)")
    args = parser.parse_args()
    if unknown := set(args.targets) - set(TARGETS):
        parser.error(f"unknown targets: {', '.join(unknown)}")
    warnings.simplefilter("ignore", UserWarning)  # the API warns of each flaw in a given plan
    root = Path(tempfile.mkdtemp(prefix="fuzzing-"))
    # Numba cannot compile instrumented kernels, so the search is left as it is.
    with atheris.instrument_imports(include=["mineplanner"], exclude=["mineplanner.search"]):
        results = [passes(name, root / name, args.seconds) for name in args.targets or TARGETS]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
