"""Figures of the dam body: forces on each gravity section, and the pore pressures in an overtopped shell."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from resguardo.report import words
from resguardo.report.drawing import COLOURS, INK, Drawn, new_figure
from resguardo.report.language import say, shown
from resguardo.store.artefacts import Tables

Row = Mapping[str, Any]

_WATER, _FAILING, _RESULTANT = COLOURS[:3]
_FILL = "#d9d9d9"
_SYMBOLS = {"body": "W", "fixture": "W", "water": "P", "tailwater": "T", "silt": "S", "uplift": "U"}
_SEISMIC_SYMBOLS = {"inertia": "I", "hydrodynamic": "E"}


def figures(dam: Mapping[str, Any], tables: Tables) -> Iterator[Drawn]:
    for name, section in dam["sections"].items():
        caption = say(
            "Section {name}: its main loads, and the pressures on its base before any cracking. W is weight, P the "
            "pool, T tailwater, S silt, U uplift, I inertia and E the water's added thrust in an earthquake.",
            name=name,
        )
        yield "stability", name, caption, _forces(section["polygon"], f"sections.{name}", tables)
    if "overflow.field" in tables:
        caption = say("Pore pressures in the full shell, and the slip circle with the least safety factor.")
        yield "overflow", None, caption, _pore_pressures(tables)


def _forces(polygon: list[list[float]], key: str, tables: Tables) -> Figure:
    """Draw the forces at the normal level, in the highest flood that counts and in the earthquake, side by side."""
    base = tables.rows(f"{key}.planes")[0]
    on_base = [state for state in tables.rows(f"{key}.states") if state["plane_m"] == base["plane_m"]]
    highest = {state["loading"]: state for state in sorted(on_base, key=lambda state: state["pool_m"])}
    titles = {"ordinary": say("Normal level"), "flood": say("Highest flood"), "seismic": say("Earthquake")}
    states = [highest[kind] for kind in titles if kind in highest]
    loads, uplift = tables.rows(f"{key}.loads"), tables.rows(f"{key}.uplift")
    figure = new_figure(4.6)
    figure.set_layout_engine("none")  # Laying out six panels takes as long as drawing them.
    margins = {"left": 0.085, "right": 0.97, "bottom": 0.43, "top": 0.94, "wspace": 0.1}
    [sections] = figure.subplots(1, len(states), sharex=True, sharey=True, squeeze=False, gridspec_kw=margins)
    # Insets stay as wide as the section above them, which is drawn to scale.
    grid = np.array([sections, [axes.inset_axes((0, -0.52, 1, 0.48), sharex=axes) for axes in sections]])
    for below in grid[1, 1:]:
        below.sharey(grid[1, 0])
        below.tick_params(labelleft=False)
    for (above, below), state in zip(grid.T, states, strict=True):
        above.set_title(say("{name} (case {number})", name=titles[state["loading"]], number=state["state"]), size=10)
        _section(above, polygon, base, state)
        _arrows(above, polygon, [load for load in loads if load["state"] == state["state"]])
        _base_pressures(below, base, state, [row for row in uplift if row["state"] == state["state"]])
    grid[0, 0].set_ylabel(say("Level, m"))
    grid[1, 0].set_ylabel(say("Pressure, kPa"))
    grid[1, 0].invert_yaxis()
    entries = [axes.get_legend_handles_labels() for axes in grid[:, 0]]
    figure.legend(*(first + second for first, second in zip(*entries, strict=True)), loc="lower center", ncols=4)
    return figure


def _section(axes: Axes, polygon: list[list[float]], base: Row, state: Row) -> None:
    x_m, level_m = np.array(polygon).T
    top_x_m, base_m, reach_m = x_m[level_m.argmax()], base["plane_m"], 0.45 * max(np.ptp(x_m), np.ptp(level_m))
    for edge_m, surface_m in ((x_m.min() - reach_m, state["pool_m"]), (x_m.max() + reach_m / 2, state["tailwater_m"])):
        if surface_m is not None and surface_m > base_m:
            axes.fill_between([edge_m, top_x_m], base_m, surface_m, color=_WATER, alpha=0.18, linewidth=0)
    axes.fill(x_m, level_m, facecolor=_FILL, edgecolor=INK, linewidth=1)
    third_m = base["heel_m"] + base["width_m"] * np.array([1, 2]) / 3
    axes.plot(third_m, [base_m] * 2, color=_RESULTANT, linewidth=4, solid_capstyle="butt", label=say("Middle third"))
    if (distance_m := state["resultant_from_heel_m"]) is not None and abs(distance_m) < 2 * base["width_m"]:
        axes.plot(base["heel_m"] + distance_m, base_m, "o", color=INK, zorder=5, label=say("Resultant"))
    axes.set_aspect("equal", adjustable="box", anchor="S")
    axes.tick_params(labelbottom=False)
    axes.grid(visible=False)


def _arrows(axes: Axes, polygon: list[list[float]], loads: list[dict[str, Any]]) -> None:
    """Draw each load as an arrow on its line of action. Short arrows are lengthened, and tiny loads are left out."""
    longest_m = 0.4 * float(np.ptp(polygon, axis=0).max())
    sizes = [math.hypot(load["down_kn_m"], load["downstream_kn_m"]) for load in loads]
    for load, size in zip(loads, sizes, strict=True):
        if size < 0.02 * max(sizes):
            continue
        parts = load["name"].split("_")
        seismic = _SEISMIC_SYMBOLS.get(parts[-1])
        scale = longest_m * max(size / max(sizes), 0.15) / size
        tip = load["x_m"], load["level_m"]
        tail = tip[0] - scale * load["downstream_kn_m"], tip[1] + scale * load["down_kn_m"]
        colour = _FAILING if seismic else INK
        style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 9}
        axes.annotate("", tip, tail, arrowprops=style)
        away = -6 * load["downstream_kn_m"] / size, 7 * load["down_kn_m"] / size
        place: Any = {"textcoords": "offset points", "ha": "center", "va": "center"}
        axes.annotate(seismic or _SYMBOLS[parts[0]], tail, away, color=colour, size=8, **place)
        axes.update_datalim([(tail[0] + longest_m * away[0] / 50, tail[1] + longest_m * away[1] / 50)])


def _base_pressures(axes: Axes, base: Row, state: Row, uplift: list[dict[str, Any]]) -> None:
    edges_m, stresses = [base["heel_m"], base["heel_m"] + base["width_m"]], [state["heel_kpa"], state["toe_kpa"]]
    axes.fill_between(edges_m, stresses, facecolor=_FILL, edgecolor=INK, label=say("Effective stress"))
    x_m, pressures = [base["heel_m"] + row["distance_m"] for row in uplift], [row["pressure_kpa"] for row in uplift]
    axes.plot(x_m, pressures, color=_WATER, linestyle="--", label=say("Uplift"))
    for edge_m, stress, side in zip(edges_m, stresses, (-1, 1), strict=True):
        place: Any = {"textcoords": "offset points", "ha": "right" if side < 0 else "left", "va": "center"}
        label = words.number(stress * shown("kPa").factor, 3)
        axes.annotate(label, (edge_m, stress), (3 * side, 0), color=_FAILING if stress < 0 else INK, size=9, **place)
    axes.margins(x=0.1, y=0.15)
    axes.set_xlabel(say("Distance downstream, m"))


def _pore_pressures(tables: Tables) -> Figure:
    field, slices = tables["overflow.field"], tables["overflow.slices"]
    [seepage] = tables.rows("overflow.seepage")
    figure = new_figure(4.4)
    axes = figure.subplots()
    x_m, level_m, factor = field["x_m"].to_numpy(), field["level_m"].to_numpy(), shown("kPa").factor
    steps = (
        np.asarray(MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(0, field["pressure_kpa"].max() * factor)) / factor
    )
    bands = axes.tricontourf(x_m, level_m, field["pressure_kpa"].clip(lower=0), steps, cmap="Blues")
    figure.colorbar(bands, label=say("Pore pressure, kPa"), shrink=0.8)
    axes.tricontour(x_m, level_m, field["head_m"], 10, colors="#888888", linewidths=0.6)
    axes.plot([], [], color="#888888", linewidth=0.6, label=say("Lines of equal head"))
    toe_m, crest_m = level_m.min(), level_m.max()
    corners_m = [0, x_m.max(), x_m[level_m == crest_m].max(), 0]
    axes.fill(corners_m, [toe_m, toe_m, crest_m, crest_m], fill=False, edgecolor=INK)
    if "overflow.unstable_zone" in tables:
        zone = tables["overflow.unstable_zone"]
        axes.plot(zone["x_m"], zone["level_m"], "--", color=_FAILING, label=say("Limit of the circles that fail"))
    label = say("Critical circle, factor {factor:.2f}", factor=seepage["circle_factor"])
    axes.plot(slices["x_m"], slices["level_m"], color=_FAILING, linewidth=2.5, label=label)
    axes.set(xlabel=say("Distance from the impervious element, m"), ylabel=say("Level, m"), aspect="equal")
    axes.use_sticky_edges = False
    axes.margins(0.02, 0.06)
    axes.grid(visible=False)
    figure.legend(loc="outside lower center", ncols=3)
    return figure
