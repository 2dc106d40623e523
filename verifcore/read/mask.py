"""A gridded variable as a verification domain."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.folder import Folder
from verifcore.geography.grid import Grid
from verifcore.i18n import Message
from verifcore.read.choices import Candidate, named
from verifcore.read.formats import read_file
from verifcore.read.unpack import InputFile


def read_mask(path: Path, variable: str | None, folder: Folder) -> tuple[np.ndarray, Grid]:
    """True where the variable is at least a half, on its own upright grid."""
    file = InputFile(path, folder)
    layers = read_file(file, SourceSpec((str(path),), variable=variable), _choose_mask).layers
    if layers and isinstance(grid := layers[0].geometry(), Grid):
        grid, turn = grid.upright()
        values = np.nan_to_num(turn(layers[0].values()))
        if values.min() >= 0 and values.max() <= 1:
            return values >= 0.5, grid
    raise InputError(
        "{name} is not a mask. Give a grid with 1 inside the domain and 0 outside.",
        name=file.name,
        setting="domain",
    )


def _choose_mask(
    candidates: Sequence[Candidate], wanted: str | None, name: str
) -> tuple[Candidate, tuple[Message, ...]]:
    if wanted or len(candidates) == 1:
        return named(candidates, wanted or candidates[0].name, name), ()
    raise InputError(
        "{name} has several variables. Name the mask as {name}::VARIABLE, one of: {choices}.",
        name=name,
        choices=[candidate.name for candidate in candidates],
        setting="domain",
    )
