"""History and diagnostic files of MPAS-Atmosphere, whose rain is two totals since the start of the run."""

import re
from datetime import datetime
from functools import partial

import numpy as np

from verifcore.base.limits import check_cells, check_records
from verifcore.base.typed_time import parse_time
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.geography.mesh import Mesh
from verifcore.i18n import Message
from verifcore.read.choices import only_a_part
from verifcore.read.dataset import Index, StoredDataset, StoredVariable
from verifcore.read.layer import Contents, Layer
from verifcore.read.meshes import mesh_at

_TOTALS = ("rainc", "rainnc")
_CELLS = "nCells"


def mpas_parts(dataset: StoredDataset, wanted: str | None) -> list[str]:
    """The variables to add up; none unless this is MPAS output and its rain is wanted."""
    present = [
        name
        for name in _TOTALS
        if name in dataset.variables and dataset.variables[name].dims[-1:] == (_CELLS,)
    ]
    if wanted is None:
        return present
    parts = [part.strip().lower() for part in wanted.split("+")]
    return parts if set(parts) <= set(present) else []


def read_mpas(dataset: StoredDataset, parts: list[str], spec: SourceSpec, name: str) -> Contents:
    variables, first = dataset.variables, dataset.variables[parts[0]]
    check_cells(first.shape[-1], name)
    check_records(first.shape[0] if len(first.dims) > 1 else 1, name)
    if lacking := [each for each in ("latCell", "lonCell", "xtime") if each not in variables]:
        raise InputError(
            "{name} is MPAS output without {variables}, so its cells or times are unknown. Add them to the output "
            "stream, or copy the coordinates in with “ncks -A -v latCell,lonCell init.nc FILE”.",
            name=name,
            variables=lacking,
        )
    terms = [term for part in parts for term in _terms(dataset, part, name)]
    run, geometry = _run(dataset, spec, name), partial(_mesh, variables["lonCell"], variables["latCell"])
    layers = []
    for position, text in enumerate(variables["xtime"].labels().ravel()):
        if end := _date(text):  # A run that was stopped leaves its last time blank.
            values = partial(_sum, terms, {first.dims[0]: position} if len(first.dims) > 1 else {})
            layers.append(Layer("+".join(parts), values, geometry, "mm", run, end, run))
    notes: tuple[Message, ...] = ()
    without_convection = parts == ["rainnc"] and _option(dataset, "convection_scheme") == "off"
    if spec.variable is None and len(parts) == 1 and not without_convection:
        notes = (only_a_part(parts[0]),)
    return Contents("MPAS", layers, notes)


def _option(dataset: StoredDataset, name: str) -> str:
    """MPAS copies its namelist into the attributes."""
    return str(dataset.attrs.get(f"config_{name}", "")).strip().lower()


def _terms(dataset: StoredDataset, part: str, name: str) -> list[tuple[StoredVariable, float]]:
    """A total, and the count of the buckets that were taken out of it, each with its weight."""
    total, count = dataset.variables[part], dataset.variables.get(f"i_{part}")
    size, update = _option(dataset, f"bucket_{part}"), _option(dataset, "bucket_update")
    if count and size:
        return [(total, 1.0), (count, float(size))]
    if count.stored().any() if count else update not in ("", "none") and float(size or 1) > 0:
        raise InputError(
            "{name} counts rain in buckets, but lacks their count or size. "
            "Save it with i_rainc, i_rainnc and the attributes config_bucket_rainc and config_bucket_rainnc.",
            name=name,
        )
    return [(total, 1.0)]


def _run(dataset: StoredDataset, spec: SourceSpec, name: str) -> datetime:
    """The start of the simulation. A restart moves `config_start_time`, though the totals go on."""
    initial = dataset.variables.get("initial_time")
    run = _date(initial.labels().ravel()[0]) if initial else None
    if run is None and _option(dataset, "do_restart") != "yes":
        run = _date(_option(dataset, "start_time"))
    if run is None and not spec.run_start:
        raise InputError(
            "{name} does not say when its run began. State the start of the run, in UTC.",
            name=name,
            setting="run_start",
        )
    return run or parse_time(str(spec.run_start))


def _date(text: str) -> datetime | None:
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    if len(numbers) < 3:
        return None
    year, month, day, hour, minute, second = [*numbers, 0, 0, 0][:6]
    return datetime(year, month, day, hour, minute, second)


def _mesh(lon: StoredVariable, lat: StoredVariable) -> Mesh:
    east, north = (
        each.read({dim: 0 for dim in each.dims if dim != _CELLS}).astype(float) for each in (lon, lat)
    )
    if not lat.units.lower().startswith("deg"):
        east, north = np.degrees(east), np.degrees(north)
    return mesh_at(east, north, lat.file_name)


def _sum(terms: list[tuple[StoredVariable, float]], index: Index) -> np.ndarray:
    return np.sum([variable.read(index).astype(float) * weight for variable, weight in terms], axis=0)
