"""EPA SWMM's dynamic-wave solver, on seeded random reservoirs with a weir and an orifice."""

import numpy as np
import pytest
from pyswmm import Links, Nodes, Simulation

from resguardo.methods.floods.hydrograph import Hydrograph
from resguardo.methods.routing.level_pool import route
from resguardo.methods.routing.reservoir import Outlet, Reservoir
from resguardo.methods.routing.storage import StorageCurve
from resguardo.methods.spillways.rating import Orifice, Weir

MODEL = """
[OPTIONS]
FLOW_UNITS CMS
FLOW_ROUTING DYNWAVE
START_DATE 01/01/2000
END_DATE 01/03/2000
ROUTING_STEP 5
VARIABLE_STEP 0
HEAD_TOLERANCE 0.00001
[STORAGE]
pool 100 60 {crest} TABULAR areas 0 0
[OUTFALLS]
river 0 FREE
river2 0 FREE
[WEIRS]
weir pool river TRANSVERSE {crest} {coefficient} NO 0 0
[ORIFICES]
orifice pool river2 SIDE 2 0.6 NO 0
[XSECTIONS]
weir RECT_OPEN 40 {length} 0 0
orifice RECT_CLOSED 1 {width} 0 0
[INFLOWS]
pool FLOW flood FLOW 1 1
[CURVES]
areas Storage {areas}
[TIMESERIES]
{flood}
"""


@pytest.mark.parametrize("seed", range(12))
def test_peak_level_and_outflow_agree_with_swmm(seed, tmp_path):
    rng = np.random.default_rng(seed)
    depth_m = np.array([0, 8, 16, 22, 30, 60.0])
    area_m2 = 10 ** rng.uniform(4.7, 5.7) * np.cumsum(rng.uniform(0.3, 1, len(depth_m)))
    crest, length, coefficient, width = rng.uniform([14, 10, 1.6, 0.5], [22, 60, 2.2, 2])
    time_h = np.arange(0, 48.5, 0.5)
    ratio = time_h / rng.uniform(3, 12)
    inflow = Hydrograph(time_h, rng.uniform(100, 1200) * (ratio * np.exp(1 - ratio)) ** 4)

    outlets = Outlet("", Weir(100 + crest, length, coefficient)), Outlet("", Orifice(102, 1, width, 0.6))
    routed, _ = route(Reservoir(StorageCurve.from_areas(100 + depth_m, area_m2), outlets), inflow, 100 + crest)

    areas = " ".join(f"{depth} {area}" for depth, area in zip(depth_m, area_m2, strict=True))
    flood = "\n".join(f"flood {time} {flow}" for time, flow in zip(time_h, inflow.flow_m3s, strict=True))
    model = tmp_path / "model.inp"
    sizes = {"crest": crest, "length": length, "coefficient": coefficient, "width": width}
    model.write_text(MODEL.format(areas=areas, flood=flood, **sizes), encoding="ascii")
    with Simulation(str(model)) as simulation:
        simulation.step_advance(60)
        pool, links = Nodes(simulation)["pool"], Links(simulation)
        level_m, outflow_m3s = np.max([(pool.head, links["weir"].flow + links["orifice"].flow) for _ in simulation], 0)

    print(f"level {routed.peak_level_m - level_m:+.4f} m, outflow {routed.peak_outflow_m3s / outflow_m3s - 1:+.3%}")
    assert routed.peak_level_m == pytest.approx(level_m, abs=0.005)
    assert routed.peak_outflow_m3s == pytest.approx(outflow_m3s, rel=0.002)
