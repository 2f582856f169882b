"""What each check is called in the report, beside its name."""

from resguardo.findings import phrase
from resguardo.report.language import say
from resguardo.report.words import Row
from resguardo.verdict import WHOLE_DAM

_FAMILIES = {
    "freeboard": phrase("Freeboard"),
    "spillway": phrase("Spillway"),
    "cavitation": phrase("Cavitation"),
    "chute": phrase("Chute"),
    "basin": phrase("Energy dissipation"),
    "operation": phrase("Gate operation"),
    "stability": phrase("Stability"),
    "overflow": phrase("Overflow of the dam"),
    "risk": phrase("Yearly probability"),
}
_CHECKS = {
    "stability.flotation": phrase("Flotation"),
    "stability.overturning": phrase("Overturning"),
    "stability.overturning_ratio": phrase("Ratio against overturning"),
    "stability.sliding": phrase("Sliding"),
    "stability.compression": phrase("Compression"),
    "stability.bearing": phrase("Pressure on the foundation"),
    "stability.tension": phrase("Tension"),
    "stability.cracking": phrase("Cracking"),
    "stability.seismic.flotation": phrase("Flotation in the earthquake"),
    "stability.seismic.overturning": phrase("Overturning in the earthquake"),
    "stability.seismic.overturning_ratio": phrase("Ratio against overturning in the earthquake"),
    "stability.seismic.sliding": phrase("Sliding in the earthquake"),
    "stability.seismic.compression": phrase("Compression in the earthquake"),
    "stability.seismic.bearing": phrase("Pressure on the foundation in the earthquake"),
    "stability.seismic.tension": phrase("Tension in the earthquake"),
    "stability.seismic.cracking": phrase("Cracking in the earthquake"),
    "overflow.overtopping": phrase("Overtopping of the embankment"),
    "overflow.sliding": phrase("Sliding of the overtopped shell"),
    "overflow.erosion": phrase("Erosion of the overtopped face"),
    "spillway.rating": phrase("Rating table against the geometry"),
    "spillway.crest_pressure": phrase("Suction on the crest"),
    "spillway.trunnion_clearance": phrase("Nappe under the trunnion"),
    "spillway.submergence": phrase("Water level in the trough"),
    "spillway.siphon_suction": phrase("Suction in the siphon"),
    "operation.hoist_speed": phrase("Speed of the hoist"),
    "operation.amplification": phrase("Outflow against inflow"),
    "operation.all_gates_open": phrase("All gates opened at the normal level"),
    "operation.departures": phrase("The log against the gate rule"),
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
    "operation.downstream_capacity": phrase("Capacity of the channel downstream"),
    "risk.overtopping": phrase("Yearly probability of overtopping"),
    "risk.overwash": phrase("Yearly probability of overwash"),
    "risk.level": phrase("Yearly probability of reaching a level"),
    "spillway.capacity": phrase("Discharge capacity"),
    "spillway.max_flood_level": phrase("Pool under the maximum flood level"),
    "freeboard.normal": phrase("Freeboard at the normal level"),
    "freeboard.design": phrase("Freeboard in the design flood"),
    "freeboard.floor": phrase("Least freeboard for the dam's category"),
    "freeboard.check": phrase("Freeboard in the check flood"),
    "freeboard.crest": phrase("Crest under the parapet"),
    "freeboard.extreme": phrase("Freeboard in the extreme flood"),
}


def title_of(check: Row) -> str:
    """A check of the user's own rule set goes by its family."""
    name, structure = check["check"], check["structure"]
    title = say(_CHECKS.get(name) or _FAMILIES.get(name.partition(".")[0]) or phrase("Check"))
    return title if structure in WHOLE_DAM else f"{title} ({structure})"
