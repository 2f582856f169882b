"""The worse reading of each doubt that has one, by the code of its warning.

A doubt that is not listed cannot be tested, and stays until the dam file is corrected or accepts it.
"""

from resguardo.tasks.doubts import flood_readings, hydrograph_readings, input_readings, works_readings
from resguardo.tasks.doubts.reading import WorseReading

READINGS: dict[str, WorseReading] = {
    **flood_readings.READINGS,
    **hydrograph_readings.READINGS,
    **input_readings.READINGS,
    **works_readings.READINGS,
}
