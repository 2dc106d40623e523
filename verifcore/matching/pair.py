"""Forecasts and observations of one period at the same points."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from verifcore.base.facts import Fact
from verifcore.base.lazy import cached_property
from verifcore.base.recent import Recent
from verifcore.base.stowage import picked
from verifcore.case.case import means_of
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.fields.field import Field
from verifcore.geography.bands import spaced_cells
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh, has_cells
from verifcore.geography.sphere import distance_km, format_position, unit_vectors
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, Message
from verifcore.matching.transfer import Transfer, from_grid, from_mesh, from_stations

REGRID_WORDS = {
    "conservative": Message("area-conservative"),
    "nearest": Message("nearest cell"),
    "bilinear": Message("bilinear"),
}
_LIKE_DOMAINS = 0.03


@dataclass(frozen=True, eq=False)
class Pair:
    geometry: Grid | Stations
    observed: np.ndarray
    forecasts: dict[str, np.ndarray]
    native: dict[str, Field]
    """The forecasts as their models gave them: F_M and M are counted here."""
    reached: np.ndarray
    """The points inside every model's area."""
    land: Field | None
    """A forecast that carries its model's land mask."""
    notes: tuple[Message, ...]
    gridded: "Pair | None" = None
    """The same on a grid, for FSS, if gauges were asked to be gridded."""
    members: dict[str, np.ndarray] = dataclasses.field(default_factory=dict)
    """By ensemble, with the member as first axis. Its two means are among the forecasts."""
    traces: np.ndarray | None = None
    """The observed traces. They are lost if the observations are regridded."""

    @cached_property
    def present(self) -> np.ndarray:
        """The points that the observations and every forecast have."""
        return np.logical_and.reduce(
            [np.isfinite(values) for values in (self.observed, *self.forecasts.values())]
        )

    @property
    def by_source(self) -> dict[str, str]:
        """The forecast that stands for each source. For an ensemble it is the one with the members' amounts."""
        means = {model for name in self.members for model in means_of(name)}
        single = {model: model for model in self.forecasts if model not in means}
        return single | {name: means_of(name)[1] for name in self.members}

    @property
    def on_grid(self) -> "Pair | None":
        return self if isinstance(self.geometry, Grid) else self.gridded


def match(
    forecasts: dict[str, Field], observed: Field, settings: Settings, transfers: Recent[Transfer]
) -> Pair:
    fields = [observed, *forecasts.values()]
    stations = next((field.geometry for field in fields if not has_cells(field.geometry)), None)
    if not isinstance(stations, Stations):
        return _match_on(_target_grid(fields, settings.target_grid), forecasts, observed, settings, transfers)
    pair = _match_on(stations, forecasts, observed, settings, transfers)
    if settings.gauge_radius_km is None or not all(has_cells(f.geometry) for f in forecasts.values()):
        return pair
    grid = _target_grid(list(forecasts.values()), settings.target_grid)
    reporting = np.isfinite(observed.values)
    spread = np.full(grid.shape, np.nan)
    if reporting.any():
        spread = from_stations(stations.select(reporting), grid, settings.gauge_radius_km)(
            observed.values[reporting]
        )
    note = Message(
        "For FSS, each cell took the amount of the nearest gauge within {radius:g} km; other cells are missing.",
        radius=settings.gauge_radius_km,
    )
    gridded = _match_on(grid, forecasts, Field(spread, grid), settings, transfers)
    return replace(pair, gridded=gridded, notes=(*pair.notes, note, *gridded.notes))


def _target_grid(fields: list[Field], choice: str) -> Grid:
    """A mesh is scored on another field's grid. Only if there is none, or if it is named, on one made for it."""
    geometries = [field.geometry for field in fields]
    if choice in ("observed", "forecast"):
        geometries = [geometries[0 if choice == "observed" else min(1, len(fields) - 1)]]
    grids = [each for each in geometries if isinstance(each, Grid)]
    grids = grids or [each.grid for each in geometries if isinstance(each, Mesh)]
    if all(grid.same_as(grids[0]) for grid in grids):
        return grids[0]
    # Spacing is compared at one place, since a global grid's varies with latitude.
    smallest = min(grids, key=lambda grid: grid.lon.size * grid.cell_km() ** 2)
    sizes = [_cell_km_near(grid, *_centre(smallest)) for grid in grids]
    wanted = max(sizes) if choice == "coarser" else min(sizes)
    return next(grid for grid, size in zip(grids, sizes, strict=True) if abs(size / wanted - 1) < 0.01)


def _cell_km_near(grid: Grid, lon: float, lat: float) -> float:
    row, column = grid.locate(lon, lat)
    cell = np.zeros(grid.shape, bool)
    if grid.covers(row, column):
        cell[int(row), int(column)] = True
    return grid.cell_km(cell)


def _centre(geometry: Grid | Stations) -> tuple[float, float]:
    middle = tuple(size // 2 for size in geometry.shape)
    return float(geometry.lon[middle]), float(geometry.lat[middle])


def _match_on(
    target: Grid | Stations,
    forecasts: dict[str, Field],
    observed: Field,
    settings: Settings,
    transfers: Recent[Transfer],
) -> Pair:
    method = settings.regrid if isinstance(target, Grid) else settings.gauge_method
    notes: list[Message] = []
    reached = np.ones(target.shape, bool)

    def carrier(field: Field, name: str | Message) -> Callable[[np.ndarray], np.ndarray]:
        source = field.geometry
        if source is target or (
            isinstance(source, Grid) and isinstance(target, Grid) and source.same_as(target)
        ):
            return np.asarray
        transfer = transfers.get((source, target, method), lambda: _transfer(source, target, method))
        if not (inside := transfer.reached).any():
            raise InputError(
                "The data do not overlap: those of {name} lie around {here}, and the points to score around {there}. "
                "Check that the files belong together and that their coordinates are right.",
                name=name,
                here=format_position(*_centre(source)),
                there=format_position(*_centre(target)),
            )
        if field is not observed:
            reached[~inside] = False
        notes.append(note := _describe(name, source, target, method))
        # A forecast's points were paired with gauges, or a field of observations was read at them.
        if isinstance(target, Stations) and has_cells(source) == (field is observed):
            note.stating(Fact.FORECAST_AT_POINTS)
        return transfer

    seen = carrier(observed, Message("the observations"))(observed.values)
    predicted, native, members = dict[str, np.ndarray](), dict[str, Field](), {}
    for name, field in forecasts.items():
        carry, models = carrier(field, name), _models(name, field)
        native |= models
        predicted |= {model: carry(each.values) for model, each in models.items()}
        if field.members:
            own = field.members.values
            members[name] = own if carry is np.asarray else np.array([carry(m).astype(m.dtype) for m in own])
    if isinstance(target, Stations) and not reached.all():
        notes.append(
            Message(
                "{dropped:,} of {total:,} stations lie outside the forecast's area and were dropped.",
                dropped=int((~reached).sum()),
                total=reached.size,
            )
        )
    if len(forecasts) > 1 and not _alike_domains(list(forecasts.values())):
        notes.append(
            Caution(
                "The models cover different areas, so their ETS_c values cannot be compared. Compare TS, ETS or FSS."
            ).stating(Fact.UNEQUAL_MODEL_AREAS)
        )
    notes += [
        Caution(
            "The cells of the mesh of {name} differ much in size, yet each counts once in F_M and M. "
            "So the finer parts of the mesh weigh more in ETS_c than their area would.",
            name=name,
        )
        for name, field in forecasts.items()
        if isinstance(field.geometry, Mesh) and field.geometry.is_refined
    ]
    land = next((field for field in forecasts.values() if field.land is not None), None)
    traces = observed.traces if seen is observed.values else None
    return Pair(target, seen, predicted, native, reached, land, tuple(notes), members=members, traces=traces)


def _models(name: str, field: Field) -> dict[str, Field]:
    if not field.members:
        return {name: field}
    mean, matched = means_of(name)
    return {mean: field, matched: replace(field, values=field.members.matched_mean, members=None)}


def _transfer(source: Grid | Stations, target: Grid | Stations, method: str) -> Transfer:
    if isinstance(source, Mesh):
        return from_mesh(source, target, method)
    return from_grid(source, target, method) if isinstance(source, Grid) else from_stations(source, target)


def _describe(name: str | Message, source: Grid | Stations, target: Grid | Stations, method: str) -> Message:
    if isinstance(source, Mesh):
        method = method if method == "conservative" else "nearest"
        if isinstance(target, Grid):
            return Message(
                "Carried from a mesh of about {source:.3g} km to a grid of {target:.3g} km ({method}): {name}.",
                name=name,
                source=source.cell_km(),
                target=target.cell_km(),
                method=Message("area means, by sampling")
                if method == "conservative"
                else REGRID_WORDS[method],
            )
    elif isinstance(source, Stations):
        return Message(
            "{name} is given at points, which were paired by id or position. M counts those points.",
            name=name,
        )
    if isinstance(target, Stations):
        note = Message("Taken at the stations ({method}): {name}.", name=name, method=REGRID_WORDS[method])
        return note.stating(Fact.BILINEAR_AT_POINTS if method == "bilinear" else Fact.NEAREST_AT_POINTS)
    assert isinstance(source, Grid)
    return Message(
        "Regridded from {source:.3g} km to {target:.3g} km ({method}): {name}.",
        name=name,
        source=source.cell_km(),
        target=target.cell_km(),
        method=REGRID_WORDS[method],
    )


def _alike_domains(fields: list[Field]) -> bool:
    """Whether the areas with data have about the same size and centre."""
    sizes, centres = [], []
    for field in fields:
        present = np.isfinite(field.values)
        if not (count := np.count_nonzero(present)):
            return True
        sample = spaced_cells(present, 5003)
        spacing = field.geometry.cell_km() if isinstance(field.geometry, Grid | Mesh) else 1.0
        sizes.append(np.sqrt(count) * spacing)
        centres.append(
            unit_vectors(picked(field.geometry.lon, sample), picked(field.geometry.lat, sample)).mean(axis=0)
        )
    return max(np.ptp(sizes), distance_km(np.array(centres), centres[0]).max()) <= _LIKE_DOMAINS * max(sizes)
