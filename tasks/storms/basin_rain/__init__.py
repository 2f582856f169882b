"""The rain over a basin, made from the records of several gauges."""
