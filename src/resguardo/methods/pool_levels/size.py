"""The size classes of dams."""

USACE_SIZES = ("unclassed", "small", "intermediate", "large")


def is_large(height_m: float, storage_m3: float) -> bool:
    """Say whether a dam is a large dam under the Spanish standards.

        H > 15 m,   or   H ≥ 10 m and V > 1 hm³

    Parameters
    ----------
    height_m : float
        Height H of the dam. [m]
    storage_m3 : float
        Storage V of the reservoir. resguardo takes it at the normal level. [m³]

    References
    ----------
    Real Decreto 264/2021, NTS-1 §3.2.
    """
    return height_m > 15 or (height_m >= 10 and storage_m3 > 1e6)


def usace_size(height_m: float, storage_m3: float) -> str:
    """Give the size class of the US Army Corps of Engineers: the larger of the classes by height and by storage.

        class           height, m        storage, hm³
        small           7.6 to 12.2      0.06 to 1.2
        intermediate    12.2 to 30.5     1.2 to 61.7
        large           over 30.5        over 61.7

    The intermediate class includes both of its limits. A dam below both limits of the small class is "unclassed".

    Parameters
    ----------
    height_m : float
        Height of the dam. [m]
    storage_m3 : float
        Storage of the reservoir. [m³]

    References
    ----------
    The Corps's guidelines of 1974, second-hand from Spain's Guía Técnica n.º 4.
    """
    by_height = (height_m >= 7.6) + (height_m >= 12.2) + (height_m > 30.5)
    by_storage = (storage_m3 >= 0.06e6) + (storage_m3 >= 1.2e6) + (storage_m3 > 61.7e6)
    return USACE_SIZES[max(by_height, by_storage)]


def mexican_sizes(height_m: float, storage_m3: float) -> tuple[str, str]:
    """Give the size class of Mexican practice by storage alone, and the most severe class by height or storage.

        class           height, m     storage, hm³
        small           under 15      under 1.2
        intermediate    12 to 30      1.2 to 60
        large           over 18       over 60

    The heights overlap as printed. Taking the most severe class that fits is resguardo's own choice.

    Parameters
    ----------
    height_m : float
        Height of the dam. [m]
    storage_m3 : float
        Storage of the reservoir. [m³]

    References
    ----------
    The thesis that reviews the Bachoco dam (the copy consulted names no author or year), §2.4, §2.5 and §5.2.
    """
    by_height = (height_m >= 12) + (height_m > 18)
    by_storage = (storage_m3 >= 1.2e6) + (storage_m3 > 60e6)
    return USACE_SIZES[1 + by_storage], USACE_SIZES[1 + max(by_height, by_storage)]
