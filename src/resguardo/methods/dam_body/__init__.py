"""The dam body: gravity sections, and rockfill under overflow.

Forces are in kN per metre of dam, and stresses are in kPa.
"""

# The unit weight of water γ_w is one tonne-force per m³, so that studies worked in tonnes are matched exactly.
WATER_KN_M3 = 9.80665
