"""The comparison's tables, in Markdown, and its plot of cost over time."""

import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from benchmarks.comparison.methods import METHODS
from benchmarks.comparison.runs import Run
from mineplanner.charts.palette import MACHINE_COLOURS

SIDE_BY_SIDE = ("levelling", "cpsat-60s", "greedy", "learning-10s", "auto-1s", "auto-10s")
WAYS_OF_LEARNING = ("learning-10s", "without-coefficients", "without-form", "without-within")
PLOTTED = dict(zip(("auto-10s", "cpsat-60s", "learning-10s"), MACHINE_COLOURS, strict=False))
PLOTS_PER_ROW = 4
EARLIEST_SECOND, LATEST_SECOND = 0.01, 60.0


class Results(NamedTuple):
    """One instance's runs, by method."""

    instance: str
    best_known: float
    runs: dict[str, list[Run]]

    def gap(self, cost: float) -> float:
        return 100 * (cost / self.best_known - 1)


def markdown(results: Sequence[Results]) -> str:
    sections = {
        "Cost above the best known: mean over the seeds (worst)": _table(results, SIDE_BY_SIDE, _gap_cell),
        "Learning with one of its three ways switched off": _table(results, WAYS_OF_LEARNING, _gap_cell),
        "Certified gap: cost above the lower bound": _table(results, ("auto-1s", "auto-10s"), _certified_cell),
        "Seeds × wall seconds (CPU seconds)": _table(results, SIDE_BY_SIDE, _time_cell),
        "Auto at 1 s against CP-SAT at 60 s": _verdict(results),
    }
    return "\n".join(f"## {title}\n\n{body}\n" for title, body in sections.items())


def _table(results: Sequence[Results], methods: Sequence[str], cell: Callable[[Results, list[Run]], str]) -> str:
    rows = [["Instance", *(METHODS[name].title for name in methods)], ["---", *["---:"] * len(methods)]]
    for each in results:
        rows.append([each.instance, *(cell(each, each.runs[name]) if each.runs[name] else "–" for name in methods)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _gap_cell(results: Results, runs: list[Run]) -> str:
    gaps = [results.gap(run.result.cost) for run in runs]
    text = f"{mean(gaps):+.2f}%" + (f" ({max(gaps):+.2f}%)" if max(gaps) - min(gaps) >= 0.005 else "")
    late = [run.result.days_late for run in runs if run.result.days_late]
    if not late:
        return text
    share = f" in {len(late)} of {len(runs)}" if len(late) < len(runs) else ""
    return f"{text}, **{mean(late):,.1f} days late**{share}"


def _certified_cell(_results: Results, runs: list[Run]) -> str:
    gaps = [run.result.cost / run.lower_bound - 1 for run in runs if run.lower_bound and not run.result.days_late]
    return f"{mean(gaps):.2%}" if gaps else "–"


def _time_cell(_results: Results, runs: list[Run]) -> str:
    return f"{len(runs)} × {mean(run.seconds for run in runs):.2f} ({mean(run.cpu_seconds for run in runs):.2f})"


def _verdict(results: Sequence[Results]) -> str:
    compared = [each for each in results if each.runs["auto-1s"] and each.runs["cpsat-60s"]]
    lost = [each.instance for each in compared if _rank(each.runs["auto-1s"]) > _rank(each.runs["cpsat-60s"])]
    score = (
        f"As good or better on {len(compared) - len(lost)} of {len(compared)} instances, by mean days late, then cost."
    )
    return f"{score} Worse on: {', '.join(lost)}." if lost else score


def _rank(runs: list[Run]) -> tuple[float, float]:
    return round(mean(run.result.days_late for run in runs), 6), round(mean(run.result.cost for run in runs), 2)


def plot_cost_over_time(results: Sequence[Results], path: Path) -> None:
    columns = min(PLOTS_PER_ROW, len(results))
    rows = math.ceil(len(results) / columns)
    figure = Figure(figsize=(max(9, 3 * columns), 2.4 * rows + 0.9), layout="constrained")
    for number, each in enumerate(results, start=1):
        _draw_instance(figure.add_subplot(rows, columns, number), each)
    handles = [Line2D([], [], color=colour, label=METHODS[name].title) for name, colour in PLOTTED.items()]
    handles.append(Line2D([], [], color="grey", linestyle=":", label="Best plan is still late"))
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles), frameon=False)
    figure.supxlabel("Seconds (a line for each seed)", fontsize="medium")
    figure.supylabel("Cost above the best known, %", fontsize="medium")
    figure.savefig(path, dpi=110)


def _draw_instance(axes: Axes, results: Results) -> None:
    axes.axhline(0, color="black", linewidth=0.5)
    for name, colour in PLOTTED.items():
        for run in results.runs[name]:
            for style, steps in _stretches(results, run):
                axes.step(*zip(*steps, strict=True), where="post", color=colour, linestyle=style, linewidth=1.2)
    axes.set(title=results.instance, xscale="log", xlim=(EARLIEST_SECOND, LATEST_SECOND * 1.2))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.spines[["top", "right"]].set_visible(False)


def _stretches(results: Results, run: Run) -> Iterable[tuple[str, list[tuple[float, float]]]]:
    """The late stretch and the on-time one, each with its line style."""
    points = [(max(each.seconds, EARLIEST_SECOND), results.gap(each.cost)) for each in run.samples]
    points.append((max(run.seconds, EARLIEST_SECOND), points[-1][1]))
    on_time_from = next((row for row, each in enumerate(run.samples) if not each.days_late), len(points))
    stretches = ((":", points[: on_time_from + 1]), ("-", points[on_time_from:]))
    return [(style, steps) for style, steps in stretches if steps]
