"""Using the records of other sites: regions, and the transfer from a gauge to the dam."""
