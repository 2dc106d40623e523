"""Scores count cells, whatever their area. This says when that matters."""

import numpy as np

from verifcore.base.facts import Fact
from verifcore.base.stowage import picked
from verifcore.geography.bands import spaced_cells
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import distance_km, unit_vectors
from verifcore.i18n import Caution, Message

_MUCH = 2
_SAMPLED_CELLS = 1000


def unequal_cells(grid: Grid, scored: np.ndarray) -> list[Message]:
    """A caution if the scored cells differ much in area, the largest and the smallest twentieth aside."""
    return list(grid.of_cells("unequal_cells", scored, lambda: _cautions(grid, scored)))


def _cautions(grid: Grid, scored: np.ndarray) -> list[Message]:
    if not scored.any():
        return []
    rows, columns = spaced_cells(scored, _SAMPLED_CELLS)
    rows, columns = np.minimum(rows, grid.shape[0] - 2), np.minimum(columns, grid.shape[1] - 2)
    here, north, east = (
        unit_vectors(picked(grid.lon, cell), picked(grid.lat, cell))
        for cell in ((rows, columns), (rows + 1, columns), (rows, columns + 1))
    )
    small, large = np.percentile(distance_km(here, north) * distance_km(here, east), [5, 95])
    if large <= _MUCH * small:
        return []
    return [
        Caution(
            "Some of the scored cells have more than twice the area of others, yet each counts once. "
            "So Bias and the other scores compare numbers of cells, not areas. "
            "A box that spans fewer latitudes has cells of more equal size.",
            setting="box",
        ).stating(Fact.UNEQUAL_CELLS)
    ]
