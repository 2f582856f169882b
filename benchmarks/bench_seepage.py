"""One non-Darcy seepage solve and its search of slip circles, on the 50 m dam of Toledo's thesis.

Run with `make benchmark`. The first pass is cold, and the meshes that follow show how the answer converges.
"""

import time

from resguardo.methods.dam_body import WATER_KN_M3
from resguardo.methods.dam_body.resistance import PowerLaw
from resguardo.methods.dam_body.seepage import ROWS, Shell, solve
from resguardo.methods.dam_body.shell_sliding import Fill, critical_circle, unstable_zone

SHELL, FILL = Shell(height_m=50, slope=2, crest_m=10), Fill(45, 2.2 * WATER_KN_M3)

if __name__ == "__main__":
    for rows in (ROWS, 10, 20, 80):
        started = time.perf_counter()
        seepage = solve(SHELL, PowerLaw(357.4), rows)
        circle = critical_circle(seepage, FILL)
        unstable_zone(seepage, FILL)
        print(
            f"{rows} rows, {len(seepage.head_m):,} nodes, {seepage.iterations} iterations: "
            f"{time.perf_counter() - started:.2f} s; saturation discharge {seepage.saturation_discharge_m2s:.4f} m2/s, "
            f"safety factor {circle.factor:.4f}"
        )
    print(f"Target for {ROWS} rows, which dams use: 3 s")
