"""What was understood from a source, for a user to check."""

from typing import Any

import numpy as np

from verifcore.fields.field import Field
from verifcore.fields.source import Source
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import wrap_longitude


def summarise(source: Source, field: Field) -> dict[str, Any]:
    """Plain values, ready for JSON. Amounts are in mm, and times in UTC."""
    geometry, present = field.geometry, field.values[np.isfinite(field.values)].astype(float)
    times = {"start": field.period.start, "end": field.period.end, "run": field.run}
    summary = {
        "format": source.format,
        "variable": source.variable,
        "units": source.units,
        **{key: time and f"{time.isoformat()}Z" for key, time in times.items()},
        "hours": field.period.hours,
        "kind": "grid" if isinstance(geometry, Grid) else "stations",
        "shape": list(geometry.shape),
        "spacing_km": geometry.cell_km() if isinstance(geometry, Grid) else None,
        "valid_count": present.size,
        "missing_count": field.values.size - present.size,
    }
    if not present.size:
        return summary | dict.fromkeys(("min", "max", "mean", "max_lat", "max_lon"))
    wettest = np.unravel_index(np.nanargmax(field.values), field.values.shape)
    found = (
        present.min(),
        present.max(),
        present.mean(),
        geometry.lat[wettest],
        wrap_longitude(geometry.lon[wettest]),
    )
    return summary | dict(zip(("min", "max", "mean", "max_lat", "max_lon"), map(float, found), strict=True))
