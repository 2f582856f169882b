"""From a record's rows to its annual maxima, with the checks on the way."""
