"""Points that are far from all others, as a failed geocode is."""

import numpy as np

from districter.arrays import Bools, Floats

FAR_KM = 300
TIMES_THE_REGION = 20


def at_origin(xy: Floats, km_per_unit: float) -> Bools:
    """The points at 0, 0, which a geocoder gives for no place, unless others lie around there."""
    is_zero = (xy == 0).all(axis=1)
    others = xy[~is_zero & np.isfinite(xy).all(axis=1)]
    if not is_zero.any() or len(others) < 2:
        return np.zeros(len(xy), bool)
    spacing = (
        2 * np.ptp(np.quantile(others, (0.25, 0.75), axis=0), axis=0).max() / len(others) ** 0.5
    )
    return is_zero & (np.hypot(*others.T).min() > max(FAR_KM / km_per_unit, 2 * spacing))


def far_out(xy: Floats, km_per_unit: float) -> Bools:
    """The points that lie far beyond nearly all the rest, as after a lost sign."""
    if len(xy) < 5:
        return np.zeros(len(xy), bool)
    distance = np.hypot(*(xy - np.median(xy, axis=0)).T)
    usual = np.quantile(distance, 0.9, method="lower")
    return distance > max(FAR_KM / km_per_unit, TIMES_THE_REGION * usual)
