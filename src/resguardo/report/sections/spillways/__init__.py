"""Spillways, outlets and the operation of their gates."""

from resguardo.findings import phrase
from resguardo.report.section import ReportSection

SECTION = ReportSection(
    package=__name__,
    templates=("spillways/spillways.html", "spillways/operation.html"),
    plots="plots",
    is_in_alternatives=True,
    check_titles={
        "spillway": phrase("Spillway"),
        "operation": phrase("Gate operation"),
        "spillway.rating": phrase("Rating table against the geometry"),
        "spillway.crest_pressure": phrase("Suction on the crest"),
        "spillway.trunnion_clearance": phrase("Nappe under the trunnion"),
        "spillway.submergence": phrase("Water level in the trough"),
        "spillway.siphon_suction": phrase("Suction in the siphon"),
        "operation.hoist_speed": phrase("Speed of the hoist"),
        "operation.amplification": phrase("Outflow against inflow"),
        "operation.all_gates_open": phrase("All gates opened at the normal level"),
        "operation.departures": phrase("The log against the gate rule"),
    },
)
