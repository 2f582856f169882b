"""The command `fit`: a frequency study of one record, outside any dam."""
