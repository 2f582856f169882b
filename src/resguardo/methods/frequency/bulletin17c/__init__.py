"""Log-Pearson III by the US Geological Survey's Bulletin 17C."""
