"""Directions sorted into sectors."""

from dataclasses import dataclass

import numpy as np

from reporter.model.record import Floats, Integers, Mask

SECTORS = 12
SECTOR_WIDTH = 360 / SECTORS
_COMPASS_STEPS = (45.0, 22.5)
_SLICE = 3.75  # degrees: divides the sectors and the compass points' own intervals
_LEAST_POINTS = 6


@dataclass(frozen=True, eq=False)
class SectorIndex:
    """The values that have a direction. Each entry stands for `part` of its value."""

    rows: Integers
    sectors: Integers
    part: float


def sort_into_sectors(directions: Floats, is_calm: Mask) -> SectorIndex:
    """Assign each direction to one of the 12 sectors.

    Calms have no direction. Compass points are spread over the angle that each stands for, since 8
    or 16 of them would fill 12 sectors unevenly.
    """
    rows = np.flatnonzero(~np.isnan(directions) & ~is_calm)
    known = directions[rows]
    slices = round(_compass_step(known) / _SLICE)
    if slices:
        step = slices * _SLICE
        offsets = (np.arange(slices) - (slices - 1) / 2) * _SLICE
        known = (np.round(known / step)[:, None] * step + offsets).ravel()
        rows = np.repeat(rows, slices)
    sectors = np.floor(known / SECTOR_WIDTH + 0.5).astype(np.int64) % SECTORS
    return SectorIndex(rows, sectors, 1 / max(slices, 1))


def _compass_step(directions: Floats) -> float:
    if len(np.unique(directions % 360)) >= _LEAST_POINTS:
        for step in _COMPASS_STEPS:
            if np.mean(np.abs(directions - np.round(directions / step) * step) <= 0.5) > 0.98:
                return step
    return 0.0
