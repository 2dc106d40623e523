"""For statistics that are kept of each case and never added."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from verifcore.i18n import Message


def median(values: np.ndarray) -> np.ndarray:
    """Over the first axis, of the cases in which the value is defined."""
    return np.ma.filled(np.ma.median(np.ma.masked_invalid(values), axis=0), np.nan)


def of_models(result: xr.Dataset, holds: np.ndarray, note: Message) -> list[Message]:
    """The note, headed by the models that it is about. `holds` is by case and model."""
    models = result.variables["model"].values[holds.any(axis=0)].tolist()
    if not models:
        return []
    if len(holds) == 1:
        return [Message("{models}: {note}", models=models, note=note)]
    counts = holds.sum(axis=0)
    return [
        Message(
            "{models}, in {count} of {total} cases: {note}",
            models=result.variables["model"].values[counts == count].tolist(),
            count=count,
            total=len(holds),
            note=note,
        )
        for count in np.unique(counts[counts > 0]).tolist()
    ]


def reason_notes(result: xr.Dataset, reasons: np.ndarray, notes: Mapping[int, Message]) -> list[Message]:
    return [said for code, note in notes.items() for said in of_models(result, reasons == code, note)]
