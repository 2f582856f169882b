"""The top of the dam in section, with each pool and the heights that the freeboard checks add to it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from resguardo.findings import phrase
from resguardo.report import words
from resguardo.report.drawing import INK
from resguardo.report.language import say
from resguardo.report.sections.dam_body.dam_shape import Shape, shape_of
from resguardo.store.artefacts import Tables
from resguardo.verdict import status_rank

_WATER, _DEEP, _SOFT = "#d5e8f5", "#1f6aa5", "#566170"
_BODIES = {"earthfill": "#dcc9a3", "rockfill": "#c9c0b2", "concrete_gravity": "#cdd1d6", "concrete_arch": "#cdd1d6"}
_MARKS = {
    "pass": ("✓", "#14693a"),
    "warn": ("!", "#835600"),
    "fail": ("✕", "#b3261e"),
    "not_evaluated": ("?", "#6b3fa0"),
}
_LAYERS = {
    "setup_m": (phrase("Wind setup"), "#123f66"),
    "runup_m": (phrase("Wave run-up"), "#3d9bd6"),
    "allowance_m": (phrase("Setup and run-up"), "#3d9bd6"),
    "seismic_m": (phrase("Seismic waves"), "#b07aa1"),
    "landslide_m": (phrase("Landslide waves"), "#8c6d4f"),
    "reserve_m": (phrase("Reserve"), "#f0b94a"),
    "to_minimum_m": (phrase("Up to the rule's minimum"), "#f9e2b0"),
    "settlement_m": (phrase("Settlement"), "#8a929c"),
}
_POOLS = {
    None: phrase("Normal\nlevel"),
    "design": phrase("Design\nflood"),
    "check": phrase("Check\nflood"),
    "extreme": phrase("Extreme\nflood"),
}
_PARTS = {"parapet": phrase("Parapet"), "crest": phrase("Crest"), "core": phrase("Top of core")}
# The picture runs from 0 to 1 across: the pools, then the dam, whose crest leaves room for labels on its right.
_POOLS_END, _CREST_AT, _DAM_HALF_WIDTH = 0.66, 0.8, 0.14
_LETTER_POINTS_ACROSS = 530  # This is the number of bold letters that fit across the picture, times their size.


@dataclass(frozen=True)
class _Frame:
    """The levels that the picture spans, and the dam's place in it."""

    bottom_m: float
    top_m: float
    shape: Shape
    crest_m: float

    def across(self, x_m: Any) -> Any:
        """Widths are stretched so that both faces fit."""
        (heel_m, toe_m), (front_m, back_m) = self.shape.faces_m(self.bottom_m), self.crest_edges_m
        middle_m = (front_m + back_m) / 2
        half_m = max(middle_m - heel_m, (toe_m - middle_m) * 0.75, 1.5 * (back_m - front_m), 0.1)
        return _CREST_AT + _DAM_HALF_WIDTH * (x_m - middle_m) / half_m

    @property
    def crest_edges_m(self) -> tuple[float, float]:
        return self.shape.faces_m(min(self.crest_m, self.shape.corners_m[:, 1].max()) - 1e-3)


def section_figure(dam: Mapping[str, Any], tables: Tables) -> tuple[str, Figure]:
    """Return the caption and the figure."""
    levels, shape = dam["levels"], shape_of(dam)
    pools = _pools(tables.rows("criteria.freeboard") if "criteria.freeboard" in tables else [], levels["normal"])
    lacking = dict.fromkeys(row["role"] for row in tables.rows("criteria.checks") if row["role"] and not row["flood"])
    unknown = {"level_m": levels["normal"], "status": "not_evaluated", "margin": None, "is_lacking": True}
    pools += [{"role": role, **unknown} for role in lacking]
    tops_m = {"crest": levels["crest"]}
    if levels["parapet_top"] is not None and levels["parapet_top"] > levels["crest"]:
        tops_m["parapet"] = levels["parapet_top"]
    if levels["core_top"] is not None:
        tops_m["core"] = levels["core_top"]
    marked_m = [*tops_m.values(), *(level_m for pool in pools for level_m in (pool["level_m"], _reach_m(pool)))]
    span_m = max(marked_m) - min(marked_m)
    frame = _Frame(min(marked_m) - 0.42 * span_m, max(marked_m) + 0.24 * span_m, shape, levels["crest"])

    figure = Figure(figsize=(6, 4.9))
    axes = figure.add_axes((0.115, 0.16, 0.88, 0.83))
    axes.set(xlim=(0, 1), ylim=(frame.bottom_m, frame.top_m), xticks=[], ylabel=say("Level, m"))
    axes.grid(False)
    axes.spines["bottom"].set_visible(False)
    axes.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])
    axes.tick_params(labelsize=9, colors=_SOFT)
    _draw_pools(axes, frame, pools, max(tops_m.values()))
    _draw_dam(axes, frame, _BODIES[dam["type"]], tops_m)
    _name_tops(axes, frame, tops_m)
    _draw_whole(figure.add_axes((0.72, 0.01, 0.275, 0.13)), frame, _BODIES[dam["type"]], levels["normal"])
    used = [layer for key, layer in _LAYERS.items() if any(pool.get(key) for pool in pools)]
    handles = [Patch(color=colour, label=say(name)) for name, colour in used]
    spacing: Any = {"handlelength": 1, "columnspacing": 1.2, "labelspacing": 0.25, "fontsize": 8.5}
    figure.legend(handles=handles, loc="upper left", bbox_to_anchor=(0.095, 0.16), ncols=2, **spacing)

    caption = say("Each pool with what must fit above it, in the scenario that leaves the least margin.")
    drawn = say("The dam is schematic; its top is enlarged.")
    if shape.name:
        drawn = say("The dam is section '{name}'; its top is enlarged.", name=shape.name)
    return f"{caption} {drawn}", figure


def _pools(stacks: Sequence[words.Row], normal_m: float) -> list[dict[str, Any]]:
    """Select the worst check of each role. If all its checks pass, that is the one with the least margin."""
    by_role: dict[str | None, list[words.Row]] = {None: []}
    for stack in stacks:
        by_role.setdefault(stack["role"], []).append(stack)
    pools: list[dict[str, Any]] = [
        dict(max(own, key=lambda stack: (status_rank(stack["status"]), -(stack["margin"] or 0))))
        if own
        else {"role": None, "level_m": normal_m, "status": None}
        for own in by_role.values()
    ]
    for pool in pools:
        piled_m = sum(pool.get(key) or 0 for key in _LAYERS if key != "settlement_m")
        pool["to_minimum_m"] = max(round(pool.get("needed_m", 0) - piled_m, 6), 0)
    return pools


def _reach_m(pool: words.Row) -> float:
    return float(pool["level_m"] + sum(pool.get(key) or 0 for key in _LAYERS))


def _draw_pools(axes: Axes, frame: _Frame, pools: Sequence[words.Row], top_m: float) -> None:
    """Draw the pools side by side, with the last one against the dam."""
    width, size = _POOLS_END / len(pools), 9.5 if len(pools) < 4 else 8.5
    front, back = frame.across(np.array(frame.crest_edges_m))
    for number, pool in enumerate(pools):
        left, level_m, is_last = number * width, pool["level_m"], number == len(pools) - 1
        right, centre = max(front, frame.across(frame.shape.faces_m(level_m)[0])), left + width / 2
        right = right if is_last else left + width
        axes.fill_between([left, right], frame.bottom_m, level_m, facecolor=_WATER, edgecolor="white", linewidth=1.5)
        axes.plot([left, right], [level_m] * 2, color=_DEEP, linewidth=1.6, solid_capstyle="butt")
        if is_last and level_m > top_m:  # The water flows over the dam.
            share = np.linspace(0, 1, 20)
            x, surface_m = (
                right - 0.005 + (back - right + 0.015) * share,
                level_m - (level_m - frame.crest_m) * share**3,
            )
            axes.fill_between(x, frame.crest_m, surface_m, facecolor=_WATER)
            axes.plot(x, surface_m, color=_DEEP, linewidth=1.6)
        name = say(_POOLS[pool["role"]]) if pool["role"] in _POOLS else _short(pool["role"])
        fitted = min(size, _LETTER_POINTS_ACROSS * width / max(map(len, name.splitlines())))
        _write(axes, centre, frame.bottom_m, 27, name, size=fitted, weight="bold", va="bottom")
        _write(axes, centre, frame.bottom_m, 24, "\n".join(_details(pool)), size=size - 1.5, color=_SOFT, va="top")
        level = say("no flood") if pool.get("is_lacking") else say("{level:.2f} m", level=level_m)
        _write(axes, centre, level_m, -4, level, size=size, color=_DEEP, va="top", bbox=_backing(_WATER))
        _draw_stack(axes, pool, centre, min(0.42 * width, 0.1))
        if pool["status"]:
            _judge(axes, frame, pool, centre, min(0.36 * width, 0.085), size)


def _details(pool: words.Row) -> Iterator[str]:
    if pool.get("return_period_yr"):
        yield say("{years} yr", years=words.years(pool["return_period_yr"]))
    elif pool.get("flood"):
        yield _short(pool["flood"])
    if pool.get("scenario", "base") != "base":
        yield _short(pool["scenario"])


def _short(name: str) -> str:
    return name if len(name) <= 14 else f"{name[:13]}…"


def _draw_stack(axes: Axes, pool: words.Row, centre: float, width: float) -> None:
    level_m = pool["level_m"]
    for key, (_, colour) in _LAYERS.items():
        if height_m := pool.get(key):
            axes.add_patch(Rectangle((centre - width / 2, level_m), width, height_m, facecolor=colour, zorder=3))
            level_m += height_m


def _judge(axes: Axes, frame: _Frame, pool: words.Row, centre: float, aside: float, size: float) -> None:
    """Show the margin in words, and as a dimension line from the level needed to the part that it is measured to."""
    mark, colour = _MARKS[pool["status"]]
    value = say("unknown")
    if pool["margin"] is not None:
        value = say("{margin:+.2f} m", margin=pool["margin"]).replace("-", "−")
        x = centre + (aside if pool["margin"] < 0 else 0)
        axes.plot([x, x], [_reach_m(pool), pool["top_m"]], color=colour, lw=1.6, marker="_", ms=7, mew=1.6, zorder=6)
    _write(axes, centre, frame.top_m, -2, f"{mark} {say('Margin')}", size=size - 1, color=colour, va="top")
    _write(axes, centre, frame.top_m, -14, value, size=size + 1.5, weight="bold", color=colour, va="top")


def _draw_dam(axes: Axes, frame: _Frame, colour: str, tops_m: Mapping[str, float]) -> None:
    x_m, level_m = frame.shape.corners_m.T
    front, back = frame.across(np.array(frame.crest_edges_m))
    axes.fill(frame.across(x_m), level_m, facecolor=colour, edgecolor=INK, linewidth=1.2, zorder=4)
    if "core" in tops_m:
        top = 0.3 * (back - front)
        x = _CREST_AT + np.array([-top - 0.02, -top, top, top + 0.02])
        foot_m = max(frame.bottom_m, frame.shape.base_m)
        axes.fill(x, [foot_m, tops_m["core"], tops_m["core"], foot_m], facecolor="#94775a", zorder=5)
    if "parapet" in tops_m:
        size = (0.012, tops_m["parapet"] - frame.crest_m)
        axes.add_patch(Rectangle((front, frame.crest_m), *size, facecolor="#9aa1aa", edgecolor=INK, zorder=4))
    if frame.shape.base_m > frame.bottom_m:  # A low dam is drawn with the ground under it.
        axes.axhspan(frame.bottom_m, frame.shape.base_m, facecolor="#ebe6dc", zorder=4)


def _name_tops(axes: Axes, frame: _Frame, tops_m: Mapping[str, float]) -> None:
    """Label the tops. The core's label goes under its line, and the parapet's is moved above that of the crest."""
    clear_m = frame.crest_m + 0.08 * (frame.top_m - frame.bottom_m)
    for part, level_m in tops_m.items():
        end = _CREST_AT if part == "parapet" else 1  # A longer line would cross the crest's label.
        dashes = "-" if part == "crest" else (0, (4, 2))
        axes.axhline(level_m, xmax=end, color=INK, linewidth=0.8, linestyle=dashes, zorder=5)
        label = f"{say(_PARTS[part])}\n{say('{level:.2f} m', level=level_m)}"
        style = {"size": 8.5, "ha": "right", "weight": "bold" if part == "crest" else "normal"}
        if part == "core":
            _write(axes, 0.995, level_m, -4, label, va="top", bbox=_backing("white"), **style)
        else:
            _write(axes, 0.995, max(level_m, clear_m) if part == "parapet" else level_m, 2, label, va="bottom", **style)


def _draw_whole(axes: Axes, frame: _Frame, colour: str, normal_m: float) -> None:
    """Draw the whole section to scale, with a box around the part that is enlarged."""
    (x_m, level_m), base_m = frame.shape.corners_m.T, frame.shape.base_m
    height_m, bottom_m = frame.crest_m - base_m, max(frame.bottom_m, base_m)
    left_m, right_m = x_m.min() - 0.7 * height_m, x_m.max() + 0.3 * height_m
    axes.fill_between([left_m, frame.shape.faces_m(normal_m)[0]], base_m, normal_m, facecolor=_WATER)
    axes.fill(x_m, level_m, facecolor=colour, edgecolor=INK, linewidth=0.6)
    axes.plot([left_m, right_m], [base_m] * 2, color=INK, linewidth=0.8)
    (heel_m, toe_m), pad_m = frame.shape.faces_m(bottom_m), 0.1 * height_m
    size = (toe_m - heel_m + 2 * pad_m, frame.crest_m + pad_m - bottom_m)
    axes.add_patch(Rectangle((heel_m - pad_m, bottom_m), *size, fill=False, edgecolor=_SOFT, lw=0.7, linestyle="--"))
    axes.set_aspect("equal")
    axes.set_axis_off()


def _backing(colour: str) -> dict[str, Any]:
    return {"facecolor": colour, "edgecolor": "none", "alpha": 0.9, "boxstyle": "round,pad=0.12"}


def _write(axes: Axes, x: float, level_m: float, raised_pt: float, text: str, **style: Any) -> None:
    style = {"ha": "center", "color": INK, "zorder": 7, "annotation_clip": False, **style}
    axes.annotate(text, (x, level_m), (0, raised_pt), textcoords="offset points", **style)
