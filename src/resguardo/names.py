"""The names of stored tables, and of the places that findings point to. Both follow the keys of the dam file."""


def flood_key(flood: str, *path: str) -> str:
    """Return the name of a flood or of something under it, such as `floods.gauged.routed`."""
    return ".".join(("floods", flood, *path))


def record_key(record: str, *path: str) -> str:
    """Return the name of a record or of something under it, such as its table `sample`."""
    return ".".join(("records", record, *path))
