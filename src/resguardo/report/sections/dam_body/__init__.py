"""The stability of gravity sections, and rockfill under overflow."""

from resguardo.findings import phrase
from resguardo.report.section import ReportSection

SECTION = ReportSection(
    package=__name__,
    templates=("dam_body/body.html",),
    plots="plots",
    check_titles={
        "stability": phrase("Stability"),
        "overflow": phrase("Overflow of the dam"),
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
    },
)
