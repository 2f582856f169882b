"""Chutes, their terminal structures, and cavitation in outlets."""

from resguardo.findings import phrase
from resguardo.report.section import ReportSection

SECTION = ReportSection(
    package=__name__,
    templates=("chutes/chutes.html",),
    plots="plots",
    is_in_alternatives=True,
    check_titles={
        "cavitation": phrase("Cavitation"),
        "chute": phrase("Chute"),
        "basin": phrase("Energy dissipation"),
        "chute.profile": phrase("Fast flow down the chute"),
        "chute.wall": phrase("Height of the chute's walls"),
        "chute.slab_pressure": phrase("Pressure on the chute's floor"),
        "chute.contraction": phrase("Contraction"),
        "chute.expansion": phrase("Flare of the walls"),
        "chute.roll_waves": phrase("Roll waves"),
        "chute.concave_curve": phrase("Concave curve"),
        "chute.convex_curve": phrase("Convex curve"),
        "chute.bend": phrase("Bend in plan"),
        "cavitation.chute": phrase("Cavitation in the chute"),
        "chute.tunnel": phrase("Share of the tunnel that the flow fills"),
        "cavitation.roughness": phrase("Cavitation on the roughness of the chute"),
        "basin.drop": phrase("Height of the drop"),
        "cavitation.outlet": phrase("Cavitation in the outlet"),
        "basin.tailwater": phrase("Tailwater at the terminal structure"),
        "basin.bucket_radius": phrase("Radius of the bucket"),
        "basin.lip_angle": phrase("Angle of the bucket's lip"),
        "basin.take_off": phrase("Take-off of the jet"),
        "basin.throw": phrase("Throw of the jet"),
        "basin.scour": phrase("Scour under the jet"),
        "basin.end_step": phrase("End step of the basin"),
        "basin.type": phrase("Type of stilling basin"),
        "basin.length": phrase("Length of the basin"),
        "basin.wall": phrase("Height of the basin's walls"),
    },
)
