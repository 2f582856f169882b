"""The size classes of dams."""

USACE_SIZES = ("unclassed", "small", "intermediate", "large")


def usace_size(height_m: float, storage_m3: float) -> str:
    """The larger of those by height and by storage, in the guidelines of 1974 as Guía Técnica n.º 4 reports them."""
    by_height = (height_m >= 7.6) + (height_m >= 12.2) + (height_m > 30.5)
    by_storage = (storage_m3 >= 0.06e6) + (storage_m3 >= 1.2e6) + (storage_m3 > 61.7e6)
    return USACE_SIZES[max(by_height, by_storage)]


def mexican_sizes(height_m: float, storage_m3: float) -> tuple[str, str]:
    """By storage, and the most severe that height or storage allows, as in the review of the Bachoco dam.

    Its bands of height overlap: under 15 m, from 12 to 30 m, and over 18 m.
    """
    by_height = (height_m >= 12) + (height_m > 18)
    by_storage = (storage_m3 >= 1.2e6) + (storage_m3 > 60e6)
    return USACE_SIZES[1 + by_storage], USACE_SIZES[1 + max(by_height, by_storage)]
