"""Polygons from GeoJSON and shapefiles, in longitude and latitude."""

import codecs
import io
import json
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyproj
import shapely

from verifcore.base.decode import decode
from verifcore.base.folder import Folder
from verifcore.base.limits import MAX_OUTLINE_BYTES
from verifcore.errors import InputError, require, unknown_name
from verifcore.i18n import Message
from verifcore.read.grids import parse_crs

_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"


@dataclass(frozen=True)
class _Layer:
    shapes: list[shapely.Geometry | None]
    crs: pyproj.CRS | str | None
    attributes: Callable[[], list[dict[str, Any] | None]]
    """Of each shape; None for one that was deleted. They are read only if they are needed."""


def read_outline(path: Path, folder: Folder) -> shapely.Geometry | None:
    """All the polygons of a file as one shape; None if the file is of another kind."""
    found = read_features(path, folder, None)
    return found[""] if found else None


def read_features(path: Path, folder: Folder, field: str | None) -> dict[str, shapely.Geometry] | None:
    """One shape for each value of `field`, in the file's order. Features that share a value are joined."""
    name = folder.label(path)
    try:
        if (layer := _layer(path, folder)) is None:
            return None
        groups = {"": layer.shapes} if field is None else _grouped(layer, field, name)
        found = dict(zip(groups, _in_degrees(groups.values(), layer.crs), strict=True))
    except InputError:
        raise
    except Exception as error:  # The four libraries share no error class.
        raise InputError(
            "{name} cannot be read as an outline. Give GeoJSON, or one shapefile (zipped or not), under 256 MB.",
            name=name,
            setting="domain",
        ) from error
    west, south, east, north = shapely.total_bounds(list(found.values()))
    if not (max(-south, north) <= 90 and max(-west, east) <= 360):
        raise InputError(
            "{name} holds no polygon in longitude and latitude. Draw areas, not lines or points; "
            "a projected shapefile needs its .prj file.",
            name=name,
            setting="domain",
        )
    return found


def read_fields(path: Path, folder: Folder) -> list[str]:
    """By which a file's features can be named."""
    layer = _layer(path, folder) if read_outline(path, folder) is not None else None
    return list(dict.fromkeys(key for row in (layer.attributes() if layer else ()) for key in row or ()))


def side_file(path: Path, ending: str) -> Path:
    return path.with_suffix(ending.upper() if path.suffix.isupper() else ending)


def _layer(path: Path, folder: Folder) -> _Layer | None:
    if path.is_dir():
        return None
    with path.open("rb") as file:
        head = file.read(64)
    name = folder.label(path)

    def beside(ending: str) -> bytes | None:
        return _whole(folder.file(side)) if (side := side_file(path, ending)).exists() else None

    if head.startswith(_SHAPEFILE_MARK):
        return _shapefile(_whole(path), beside, name)
    if head.startswith(b"PK"):
        return _zipped_shapefile(path, name)
    if head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{"):
        return _geojson(json.loads(decode(_whole(path), name)[0]))
    return None


def _grouped(layer: _Layer, field: str, name: str) -> dict[str, list[shapely.Geometry | None]]:
    rows = [
        (shape, row)
        for shape, row in zip(layer.shapes, layer.attributes(), strict=True)
        if shape is not None and row is not None
    ]
    fields = dict.fromkeys(key for _shape, row in rows for key in row)
    if not fields:
        raise InputError(
            "The features of {name} have no names. A shapefile keeps them in its .dbf file, and GeoJSON in “properties”.",
            name=name,
            setting="domains",
        )
    if field not in fields:
        raise unknown_name(field, fields, what=Message("field of {name}", name=name), setting="domains")
    groups: dict[str, list[shapely.Geometry | None]] = {}
    for shape, row in rows:
        value = row.get(field)
        value = int(value) if isinstance(value, float) and value.is_integer() else value
        groups.setdefault("" if value is None else str(value).strip(), []).append(shape)
    if "" in groups:
        raise InputError(
            "In {name}, the field “{field}” is empty for {count} features. Fill it in, or choose another field.",
            name=name,
            field=field,
            count=len(groups[""]),
            setting="domains",
        )
    return groups


def _in_degrees(groups: Iterable[list[Any]], crs: pyproj.CRS | str | None) -> list[shapely.Geometry]:
    parts = (shapely.get_parts(shapely.get_parts(shapely.make_valid(shapes))) for shapes in groups)
    outlines = [shapely.union_all([part for part in each if part.area > 0]) for each in parts]
    if crs is None:
        return outlines
    to_degrees = pyproj.Transformer.from_crs(parse_crs(getattr(crs, "srs", crs)), "EPSG:4326", always_xy=True)
    return [shapely.transform(outline, to_degrees.transform, interleaved=False) for outline in outlines]


def _whole(path: Path) -> bytes:
    if path.stat().st_size > MAX_OUTLINE_BYTES:
        raise ValueError("too large")
    return path.read_bytes()


def _geojson(content: dict[str, Any]) -> _Layer:
    features = content.get("features", [content])
    geometries = [feature.get("geometry", feature) for feature in features]
    crs = (content.get("crs") or {}).get("properties", {}).get("name")
    if crs is not None and not crs.lower().startswith(("urn:", "epsg:")):
        raise ValueError("a PROJ string could name files")
    shapes = [shapely.geometry.shape(geometry) if geometry else None for geometry in geometries]
    return _Layer(shapes, crs, lambda: [feature.get("properties") or {} for feature in features])


def _shapefile(content: bytes, beside: Callable[[str], bytes | None], name: str) -> _Layer:
    with require("shapefile", "formats").Reader(shp=io.BytesIO(content)) as reader:
        shapes = [shapely.geometry.shape(shape) if shape.points else None for shape in reader.iterShapes()]
    projection = beside(".prj")
    crs = pyproj.CRS.from_wkt(projection.decode("utf-8-sig", "replace")) if projection else None
    return _Layer(shapes, crs, lambda: _records(beside(".dbf"), beside(".cpg"), name) or [{}] * len(shapes))


def _records(table: bytes | None, code_page: bytes | None, name: str) -> list[dict[str, Any] | None]:
    if table is None:
        return []
    # Latin-1 keeps every byte, so that the encoding can be judged from all the text at once.
    with require("shapefile", "formats").Reader(dbf=io.BytesIO(table), encoding="latin-1") as reader:
        records = [reader.record(index) for index in range(reader.numRecords)]
    rows = [None if record is None else record.as_dict() for record in records]
    texts = list(
        {text for row in rows for item in (row or {}).items() for text in item if isinstance(text, str)}
    )
    decoded = decode("\n".join(texts).encode("latin-1"), name, _codec(code_page))[0]
    lines = iter(decoded.split("\n"))
    read = {text: "\n".join(next(lines) for _line in text.split("\n")) for text in texts}
    return [row and {read[key]: read.get(value, value) for key, value in row.items()} for row in rows]


def _codec(code_page: bytes | None) -> str | None:
    """A .cpg file holds an encoding's name or a Windows code page's number."""
    stated = (code_page or b"").decode("ascii", "ignore").strip().removeprefix("ANSI ")
    try:
        return codecs.lookup(f"cp{stated}" if stated.isdigit() else stated).name
    except (LookupError, ValueError):
        return None


def _zipped_shapefile(path: Path, name: str) -> _Layer:
    with zipfile.ZipFile(path) as archive:
        members = {
            member.filename.lower(): member
            for member in archive.infolist()
            if member.file_size <= MAX_OUTLINE_BYTES and not member.filename.startswith("__MACOSX")
        }
    (stem,) = (member[:-4] for member in members if member.endswith(".shp"))

    def beside(ending: str) -> bytes | None:
        with zipfile.ZipFile(path) as archive:
            return archive.read(members[stem + ending]) if stem + ending in members else None

    return _shapefile(beside(".shp") or b"", beside, name)
