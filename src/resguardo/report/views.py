"""Selects, from a run's tables, those of the dam as built or those of one of its alternatives."""

from resguardo.store.artefacts import Tables


def _overlaid(tables: Tables, prefix: str) -> dict[str, str]:
    return {name.removeprefix(prefix): digest for name, digest in tables.digests.items() if name.startswith(prefix)}


def as_built(tables: Tables) -> Tables:
    """Return the tables with no rows of the alternatives in `checks` and `routings`."""
    return Tables(tables.store, {**tables.digests, **_overlaid(tables, "as_built.")})


def of_alternative(tables: Tables, name: str) -> Tables:
    return Tables(tables.store, _overlaid(tables, f"alternatives.{name}."))
