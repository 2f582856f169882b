"""The inflow hydrographs of each kind of flood."""
