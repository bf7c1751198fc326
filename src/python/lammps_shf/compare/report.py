"""The comparison as text and as CSV."""

from __future__ import annotations

import csv
import math
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import inputs, mdpd, verdict
from .measures import MEASURES, Estimate
from .methods import MVV, SHARDLOW
from .script.system import DPD_STYLES, System
from .study import Comparison
from .verdict import Point

_WIDTH = 100
_CELL = 12


def summary(comparison: Comparison) -> str:
    """The table, the remarks and, last, the lines to paste."""
    sections = (_heading, _table, _remarks, _recommendation)
    texts = ("\n".join(section(comparison)) for section in sections)
    return "\n\n".join(text for text in texts if text) + "\n"


def _wrap(text: str, first: str = "") -> str:
    indent = " " * len(first)
    return textwrap.fill(
        text, _WIDTH, initial_indent=first, subsequent_indent=indent, break_on_hyphens=False
    )


def _heading(comparison: Comparison) -> Iterator[str]:
    state, run = comparison.system.state, comparison.reference_run
    values = comparison.reference.values
    yield f"{state.atoms} atoms, {state.units} units, runs of {comparison.plan.duration:g} in time."
    yield f"Reference: {run.method.label} at dt {run.dt:g}"
    yield "  " + "  ".join(f"{name} {_with_error(value)}" for name, value in values.items())


def _with_error(estimate: Estimate) -> str:
    """Such as 4.5451(12), where the error is in units of the last digit."""
    if estimate.error == 0:
        return f"{estimate.value:g}"
    last_digit = math.floor(math.log10(estimate.error)) - 1
    error = round(estimate.error / 10.0**last_digit)
    if -7 <= last_digit <= 0:
        return f"{estimate.value:.{-last_digit}f}({error})"
    exponent = math.floor(math.log10(max(abs(estimate.value), estimate.error)))
    return f"{estimate.value / 10.0**exponent:.{exponent - last_digit}f}({error})e{exponent}"


def _table(comparison: Comparison) -> Iterator[str]:
    names, tolerance = comparison.reference.measures, comparison.tolerance
    chosen = verdict.recommend(comparison.points, tolerance)[-1:]
    yield f"Errors in percent, with one standard error; * is over {_percent(tolerance)}."
    yield "Cost is CPU seconds per unit of simulated time."
    yield ""
    yield f"{'dt':>10}{'cost':>10} " + "".join(f"{name:>{_CELL}} " for name in names).rstrip()
    method = None
    for point in comparison.points:
        if point.method != method:
            method = point.method
            yield method.label
        if point.failure:
            yield f"{point.dt:>10g}    " + textwrap.shorten(point.failure, _WIDTH - 14)
            continue
        cells = "".join(_cell(point.errors.get(name), tolerance) for name in names)
        mark = " <- recommended" if point in chosen else ""
        yield f"{point.dt:>10g}{point.cost:>10.3g} {cells}{mark}".rstrip()


def _cell(error: Estimate | None, tolerance: float) -> str:
    if error is None:
        return " " * (_CELL + 1)
    digits = 2 if abs(error.value) < 0.0995 else 1 if abs(error.value) < 0.995 else 0
    text = f"{100 * error.value:+.{digits}f}({100 * error.error:.{digits}f})"
    return f"{text:>{_CELL}}{'*' if verdict.exceeds(error, tolerance) else ' '}"


def _remarks(comparison: Comparison) -> Iterator[str]:
    labels_by_reason: dict[str, list[str]] = {}
    for method, reason in comparison.not_applicable.items():
        labels_by_reason.setdefault(reason, []).append(f"'{method.label}'")
    for reason, labels in labels_by_reason.items():
        yield _wrap(f"Not applicable: {', '.join(labels)}: {reason}", "- ")
    for note in comparison.notes:
        yield _wrap(note, "- ")


def _recommendation(comparison: Comparison) -> Iterator[str]:
    points, tolerance = comparison.points, comparison.tolerance
    ladder = verdict.recommend(points, tolerance)
    if not ladder:
        yield _wrap(
            f"No method is within {_percent(tolerance)} at dt {points[0].dt:g}, the smallest step "
            "tried. Give smaller steps with --dt, or a larger --tolerance."
        )
        return
    best = ladder[-1]
    yield _wrap(
        f"Recommended: {best.method.label} at dt {best.dt:g}, the cheapest choice within "
        f"{_percent(tolerance)} on all measures at that step and at every smaller one tried."
    )
    if best.method.uses_plugin:
        yield _wrap(_against_stock(best, points, tolerance))
    narrow = verdict.cheapest_passing(points, tolerance)[-1]
    if narrow != best:
        yield f"Cheaper, but too close to the tolerance: {narrow.method.label} at dt {narrow.dt:g}."
    if best.dt == max(point.dt for point in points):
        yield "This is the largest step tried; a larger --dt may do as well."
    yield from _doubts(ladder, tolerance)
    yield ""
    yield from lines_to_paste(comparison.system, best)


def _against_stock(best: Point, points: Sequence[Point], tolerance: float) -> str:
    ladder = verdict.cheapest_passing((p for p in points if not p.method.uses_plugin), tolerance)
    if not ladder:
        return "No stock method meets the tolerance at these steps."
    stock = ladder[-1]
    return (
        f"It is {stock.cost / best.cost:.1f} times as fast as the best such choice in stock "
        f"LAMMPS, {stock.method.fix} at dt {stock.dt:g}."
    )


def _doubts(ladder: Sequence[Point], tolerance: float) -> Iterator[str]:
    """Name each measure that passed without being shown to be within the tolerance."""
    doubts = []
    for name in ladder[-1].errors:
        bound, dt = max((verdict.upper_bound(p.errors[name]), p.dt) for p in ladder)
        if bound > tolerance:
            doubts.append(f"{100 * bound:.2f}% in {name} (dt {dt:g})")
    if doubts:
        yield _wrap(
            f"Not certain: the error bars allow up to {', '.join(doubts)}. "
            "Four times the --time halves them."
        )


def lines_to_paste(system: System, point: Point) -> Iterator[str]:
    """Valid LAMMPS input, with comments that say where each part goes."""
    method, pair_style = point.method, system.pair_style
    if method == SHARDLOW:
        yield f"# in place of the pair style ({pair_style.line.place}) and its coefficients"
        yield from inputs.pair_commands(system, method, pair_style)
    elif method == MVV and mdpd.is_missing(system):
        yield "# in place of the atom style; a data file needs the columns of this one"
        yield f"atom_style hybrid {system.state.atom_style} mdpd"
    elif method.uses_plugin and pair_style.words[1] in DPD_STYLES:
        yield f"# in place of {pair_style.line.place}"
        yield _with_plugin_style(system)
    elif method.uses_plugin:
        yield f"# before {pair_style.line.place}"
        yield "suffix shf"
    yield f"# in place of {' and '.join(fix.line.place for fix in system.integrators)}"
    yield from inputs.group_commands(system)
    yield from inputs.integrator_commands(system, method)
    yield f"# before the run; multiply counts of steps by {system.state.time_step / point.dt:.4g}"
    yield f"timestep {point.dt:g}"
    yield from inputs.neighbor_commands(system, point.skin)


def _with_plugin_style(system: System) -> str:
    """The user's own line, variables and all, if the style is spelt out in it."""
    name, style, *arguments = system.pair_style.words
    written = system.pair_style.line.text.split()
    if len(written) > 2 and written[1].startswith(style):
        arguments = written[2:]
    return " ".join([name, f"{style}/shf", *arguments])


def _percent(fraction: float) -> str:
    return f"{100 * fraction:g}%"


def write_csv(comparison: Comparison, path: Path) -> None:
    """One row for the reference, each point and each method that does not apply."""
    columns = ["method", "dt", "status", "cost", "runs"]
    for name in MEASURES:
        columns += [] if name == "g(r)" else [name, f"{name}_se"]
        columns += [f"{name}_error", f"{name}_error_se"]
    run = comparison.reference_run
    chosen = verdict.recommend(comparison.points, comparison.tolerance)[-1:]
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        row = {"method": run.method.label, "dt": run.dt, "status": "reference"}
        writer.writerow(row | _fields(comparison.reference.values, ""))
        for point in comparison.points:
            row = {"method": point.method.label, "dt": point.dt, "status": point.failure}
            if not point.failure:
                status = "within" if verdict.passes(point, comparison.tolerance) else "outside"
                row["status"] = "recommended" if point in chosen else status
                row |= {"cost": f"{point.cost:.4g}", "runs": point.replicas}
            writer.writerow(row | _fields(point.values, "") | _fields(point.errors, "_error"))
        for method, reason in comparison.not_applicable.items():
            writer.writerow({"method": method.label, "status": f"not applicable: {reason}"})


def _fields(estimates: dict[str, Estimate], suffix: str) -> dict[str, str]:
    fields = {}
    for name, estimate in estimates.items():
        fields[f"{name}{suffix}"] = f"{estimate.value:.7g}"
        fields[f"{name}{suffix}_se"] = f"{estimate.error:.3g}"
    return fields
