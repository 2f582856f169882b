"""Records and their quality."""
