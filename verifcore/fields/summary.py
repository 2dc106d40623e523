"""What was understood from a source, in plain numbers."""

from datetime import datetime
from typing import Any

import numpy as np

from verifcore.fields.field import Field
from verifcore.fields.overview import Overview
from verifcore.fields.source import Source
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.geography.sphere import wrap_longitude
from verifcore.geography.stations import Stations


def summarise(source: Source, field: Field) -> dict[str, Any]:
    """Ready for JSON. Amounts are in mm and times in UTC; `units` are those of the files."""
    values, geometry = field.values, field.geometry
    present = values[~np.isnan(values)]
    amounts: dict[str, float | None] = dict.fromkeys(("min", "max", "mean", "max_lat", "max_lon"))
    if present.size:
        wettest = np.unravel_index(np.nanargmax(values), values.shape)
        amounts = {
            "min": float(present.min()),
            "max": float(present.max()),
            "mean": float(present.mean()),
            "max_lat": float(geometry.lat[wettest]),
            "max_lon": float(wrap_longitude(geometry.lon[wettest])),
        }
    return {
        "format": source.format,
        "variable": source.variable,
        "units": source.units,
        "kind": _kind(geometry),
        "shape": list(values.shape),
        "spacing_km": geometry.cell_km() if isinstance(geometry, Grid | Mesh) else None,
        "start": _written(field.period.start),
        "end": _written(field.period.end),
        "hours": field.period.hours,
        "run": _written(field.run),
        "valid_count": present.size,
        "missing_count": values.size - present.size,
        **amounts,
    }


def summarise_periods(overview: Overview) -> dict[str, Any]:
    gaps = overview.gaps()
    return {
        "periods": len(overview.periods),
        "lengths": [
            {
                "hours": hours,
                "count": len(periods),
                "first_end": _written(periods[0].end),
                "last_end": _written(periods[-1].end),
            }
            for hours, periods in overview.by_length().items()
        ],
        "gaps": gaps and [{"start": _written(start), "end": _written(end)} for start, end in gaps],
        "runs": list(map(_written, overview.runs)),
    }


def _kind(geometry: Grid | Stations) -> str:
    if isinstance(geometry, Grid):
        return "grid"
    return "mesh" if isinstance(geometry, Mesh) else "stations"


def _written(time: datetime | None) -> str | None:
    return f"{time.isoformat()}Z" if time else None
