"""Plots of error against time step and against cost."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import Bbox

from . import verdict
from .measures import MEASURES
from .methods import AUTO, SHADOW, Method
from .study import Comparison
from .verdict import Point

# Stock methods are grey and dashed, auto and shadow are bold and warm, and the rest is cool.
_STOCK_COLOURS = ("#111111", "#666666", "#9a9a9a")
_SHADOW_COLOURS = ("#d62718", "#e69f00", "#8c510a")
_OTHER_COLOURS = (
    "#5b9bcb",
    "#0b62a4",
    "#35b0c9",
    "#1b9e77",
    "#7570b3",
    "#7aa82c",
    "#b5509c",
    "#3d2b8c",
)
_MARKERS = "os^Dv"
_BAND = "#e4f3e1"
_BAND_TEXT = "#3c7a35"
_DPI = 150
_CORNERS = ((1, 1), (-1, -1), (-1, 1), (1, -1))
_PLAIN_NUMBERS = FuncFormatter(lambda value, _: f"{value:g}")


def _curves(comparison: Comparison) -> Iterator[tuple[list[Point], dict[str, Any]]]:
    """The stable points of each method, and the style that it has in every plot."""
    stock, shadow, other = (
        zip(itertools.cycle(colours), itertools.cycle(_MARKERS))
        for colours in (_STOCK_COLOURS, _SHADOW_COLOURS, _OTHER_COLOURS)
    )
    for method, points in itertools.groupby(comparison.points, lambda point: point.method):
        is_shadow = _is_shadow(method)
        colour, marker = next(shadow if is_shadow else other if method.uses_plugin else stock)
        style = {
            "label": method.label,
            "color": colour,
            "marker": marker,
            "markersize": 4.5,
            "linestyle": "-" if method.uses_plugin else "--",
            "linewidth": 2.2 if is_shadow else 1.0,
            "elinewidth": 0.6,
            # A dashed curve goes over a solid one that has the same errors.
            "zorder": 3 if is_shadow else 2 if method.uses_plugin else 2.5,
        }
        if stable := [point for point in points if not point.failure]:
            yield stable, style


def _is_shadow(method: Method) -> bool:
    return method.fix.startswith((AUTO.fix, SHADOW.fix))


def _tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#000000", alpha=0.08, linewidth=0.6)


def against_step(comparison: Comparison) -> Figure:
    names, tolerance = comparison.reference.measures, 100 * comparison.tolerance
    figure = Figure(figsize=(12, 7.5), dpi=_DPI, layout="constrained")
    for index, name in enumerate(names):
        axes = figure.add_subplot(2, (len(names) + 1) // 2, index + 1)
        for points, style in _curves(comparison):
            measured = [point for point in points if name in point.columns]
            errors = [point.columns[name] for point in measured]
            values, bars = [100 * e.value for e in errors], [100 * e.error for e in errors]
            axes.errorbar([point.dt for point in measured], values, bars, **style)
        lowest = 0 if name == "g(r)" else -1
        axes.axhspan(lowest * tolerance, tolerance, color=_BAND, zorder=0)
        # Large errors run off the plot, so that those near the tolerance can be read.
        low, high = axes.get_ylim()
        axes.set_ylim(max(low, 5 * lowest * tolerance), min(high, 10 * tolerance))
        is_short = name == "D" and comparison.has_short_lags
        title = "D(short): lags too short for diffusion" if is_short else MEASURES[name]
        axes.set(title=title, xlabel="time step", ylabel="error (%)")
        axes.set_xlim(left=0)
        _tidy(axes)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)
    figure.suptitle(f"Error against time step; the band is the tolerance of {tolerance:g}%")
    return figure


def against_cost(comparison: Comparison) -> Figure:
    tolerance = 100 * comparison.tolerance
    figure = Figure(figsize=(10.5, 6), dpi=_DPI, layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")
    best = verdict.recommend(comparison.points, comparison.tolerance)
    stock = [point for point in comparison.points if not point.method.uses_plugin]
    best_stock = verdict.cheapest_passing(stock, comparison.tolerance)
    ringed = [*best[-1:], *best_stock[-1:]]
    colours = {}
    for points, style in _curves(comparison):
        colours[points[0].method] = style["color"]
        costs, values = zip(*map(_place, points), strict=True)
        axes.errorbar(costs, values, [100 * point.worst.error for point in points], **style)
        for point in points:
            if point not in ringed and verdict.why_not(point, points, comparison.tolerance):
                axes.plot(
                    *_place(point),
                    marker=style["marker"],
                    markersize=style["markersize"],
                    color=style["color"],
                    markerfacecolor="white",
                    zorder=3.5,
                )
    if not colours:
        axes.set_xlim(0.1, 1)
    axes.margins(x=0.08)
    bottom = max(tolerance / 1000, min([tolerance / 10, *(0.8 * _place(p)[1] for p in ringed)]))
    axes.set_ylim(bottom, max(2 * tolerance, min(axes.get_ylim()[1], 30 * tolerance)))
    axes.axhspan(bottom, tolerance, color=_BAND, zorder=0)
    axes.text(
        0.01, 0.02, f"within {tolerance:g}%", transform=axes.transAxes, color=_BAND_TEXT, size=11
    )
    for point in best[-1:]:
        _ring(axes, point, "recommended", "o")
    for point in best_stock[-1:]:
        _ring(axes, point, "best in stock LAMMPS", "s")

    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(_PLAIN_NUMBERS)
        axis.set_minor_formatter(NullFormatter())
    axes.set_xlabel("cost (CPU seconds per unit of simulated time)")
    headings = map(comparison.heading, comparison.reference.measures)
    axes.set_ylabel(f"largest error (%) in\n{', '.join(headings)}")
    atoms = comparison.system.state.atoms
    axes.set_title(
        f"Error against cost, {atoms} particles\n"
        "Labels give the time step; hollow points are ruled out",
        loc="left",
    )
    _tidy(axes)
    if colours:
        figure.legend(loc="outside right center", frameon=False, labelspacing=0.7)
    figure.draw_without_rendering()  # where labels fit depends on the layout
    figure.set_layout_engine("none")
    featured = {point.method for point in ringed} | set(filter(_is_shadow, colours))
    stable = [point for point in comparison.points if not point.failure]
    stable.sort(key=lambda point: (point not in ringed, point.method not in featured))
    _label_steps(axes, colours, stable, ringed)
    return figure


def _ring(axes: Axes, point: Point, title: str, marker: str) -> None:
    """The legend names the point: a line from it to a box would pass for an error bar."""
    axes.plot(
        *_place(point),
        marker,
        markersize=14,
        markerfacecolor="none",
        markeredgewidth=1.6,
        color="black",
        zorder=4,
        label=f"{title}:\n{point.method.fix}, dt {point.dt:g}",
    )


def _place(point: Point) -> tuple[float, float]:
    return point.cost, 100 * abs(point.worst.value)


def _label_steps(
    axes: Axes, colours: dict[Method, str], points: Sequence[Point], ringed: Sequence[Point]
) -> None:
    """Write its time step beside each point where there is room, in the order of `points`."""
    points = [p for p in points if axes.get_ylim()[0] < _place(p)[1] < axes.get_ylim()[1]]
    scale = axes.figure.dpi / 72

    def square(point: Point) -> Bbox:
        centre = axes.transData.transform(_place(point))
        return Bbox([centre, centre]).padded(scale * (7 if point in ringed else 2.5))

    taken = [square(point) for point in points]
    lines = [
        axes.transData.transform_path(bars.lines[0].get_path())
        for bars in axes.containers
        if isinstance(bars, ErrorbarContainer)
    ]
    for point in points:
        gap = 9 if point in ringed else 4
        for right, up in _CORNERS:
            label = axes.annotate(
                f"{point.dt:g}",
                _place(point),
                xytext=(right * gap, up * (gap - 3)),
                textcoords="offset points",
                horizontalalignment="left" if right > 0 else "right",
                verticalalignment="bottom" if up > 0 else "top",
                color=colours[point.method],
                size=7,
                zorder=5,
                in_layout=False,
            )
            extent = label.get_window_extent()
            is_crowded = extent.count_overlaps(taken) or any(
                line.intersects_bbox(extent, filled=False) for line in lines
            )
            if not is_crowded or (point in ringed and (right, up) == _CORNERS[-1]):
                taken.append(extent)
                break
            label.remove()
