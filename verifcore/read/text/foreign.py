"""Refusals for sound files that hold no rain that can be read: what each is, and what to give instead."""

from typing import Any

from verifcore.errors import InputError
from verifcore.i18n import Message
from verifcore.read.choices import NoRain
from verifcore.read.text.document import first_text, nodes, text_at


def unreadable(name: str, what: Message) -> InputError:
    return InputError(
        "{name} is {what}, so no rain can be read from it. These formats can be read: NetCDF, HDF5, Zarr, GRIB, "
        "GeoTIFF, ESRI ASCII, GrADS (give the .ctl file), QPESUMS, MICAPS diamond 3 and 4, CWA's JSON and XML, "
        "MET's point text, and tables in CSV, text or xlsx.",
        name=name,
        what=what,
    )


def other_document(tree: Any, syntax: str, name: str) -> InputError:
    """For JSON or XML that has neither CWA's gauges nor its grids."""
    shapes = ("FeatureCollection", "Feature", "Polygon", "MultiPolygon", "Topology")
    if any(text_at(node, "type") in shapes or "kml" in node for node in nodes(tree)):
        return InputError(
            "{name} is a map of shapes (GeoJSON or KML), from which rain is not read. "
            "A GeoJSON outline can be the domain. Save points with amounts as CSV.",
            name=name,
        )
    if any(node.keys() & {"cwaopendata", "cwbopendata", "resource_id"} for node in nodes(tree)):
        what = [first_text(tree, "dataid", "resource_id"), first_text(tree, "datasetdescription")]
        return NoRain(
            "{name} is open data of the Central Weather Administration ({what}), but has no amounts of rain at "
            "gauges or on a grid. Use a rain product, such as O-A0002-001, O-B0045-001 or F-B0046-001.",
            name=name,
            what=[text[:60] for text in what if text] or syntax,
        )
    return InputError(
        "{name} is {syntax}, but not in a layout of the Central Weather Administration, the only ones that "
        "are read. Save it as a CSV table with longitude, latitude, time and rain.",
        name=name,
        syntax=syntax,
    )
