"""Tells the text formats apart by their content."""

from dataclasses import replace
from pathlib import Path

from verifcore.base.decode import decode, is_binary
from verifcore.base.folder import Folder
from verifcore.base.limits import MAX_TEXT_BYTES
from verifcore.base.recent import Recent
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.read import native
from verifcore.read.choices import selected
from verifcore.read.foreign import refuse_foreign, web_page
from verifcore.read.layer import Contents, Layer
from verifcore.read.text import document, foreign, micaps
from verifcore.read.text.body import too_long
from verifcore.read.text.column import Reading, tidy
from verifcore.read.text.cwa import cwa_gauges, read_cwa
from verifcore.read.text.cwa_grid import is_cwa_grid, read_cwa_grid
from verifcore.read.text.esri import is_esri, read_esri
from verifcore.read.text.ghcn import headerless_sheet
from verifcore.read.text.headers import role_of
from verifcore.read.text.met import met_sheet, read_met
from verifcore.read.text.records import no_rows
from verifcore.read.text.sheet import Sheet, find_sheet, ways_to_split
from verifcore.read.text.table import StationList, read_table, station_list
from verifcore.read.text.workbook import worksheets
from verifcore.read.unpack import first_bytes, unpacked

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_station_lists: Recent[tuple[StationList, list[Message]]] = Recent(2)


def read_text(path: Path, name: str, spec: SourceSpec, folder: Folder) -> Contents:
    """The rain in a table, or a MET, CWA, MICAPS or ESRI ASCII file. Nothing returned needs `path` again."""
    reading = Reading(name, spec)
    kind, layers = _read_layers(_load(path, reading), reading, folder)
    return Contents(kind, layers, tuple(dict.fromkeys(reading.notes)), tuple(reading.files))


def _read_layers(content: str | bytes, reading: Reading, folder: Folder) -> tuple[str, list[Layer]]:
    if isinstance(content, str):
        if signature := micaps.SIGNATURE.match(content):
            kind = int(signature[1])
            return f"MICAPS diamond {kind}", micaps.read_micaps(kind, content[signature.end() :], reading)
        if document.HTML.match(content):
            raise web_page(reading.name)
        if document.JSON.match(content):
            return _read_document(document.parse_json(content, reading.name), "JSON", reading)
        if document.XML.match(content):
            return _read_document(document.parse_xml(content, reading.name), "XML", reading)
        if is_esri(content):
            return "ESRI ASCII", read_esri(content, reading, folder)
        if sheet := met_sheet(content):
            return "MET point", read_met(sheet, reading)
    sheet = _sheet(content, reading, "rain")
    layers = read_table(sheet, reading, read_station_list(reading, folder) if reading.spec.stations else None)
    return "CSV/TXT" if isinstance(content, str) else "xlsx", layers


def _read_document(tree: object, syntax: str, reading: Reading) -> tuple[str, list[Layer]]:
    if gauges := cwa_gauges(tree):
        return f"CWA {syntax}", read_cwa(gauges, reading)
    if is_cwa_grid(tree):
        return f"CWA {syntax} grid", read_cwa_grid(tree, reading)
    raise foreign.other_document(tree, syntax, reading.name)


def _load(path: Path, reading: Reading) -> str | bytes:
    """Text with plain line feeds, or the bytes of a zip archive."""
    with native.reading(reading.name):
        head = first_bytes(path)
        if head.startswith(_OLD_EXCEL):
            raise InputError(
                "{name} is an old or password-protected Office file. Save it as plain xlsx or CSV.",
                name=reading.name,
            )
        refuse_foreign(head, reading.name)
        if not head.startswith(_ZIP) and is_binary(head):
            raise foreign.unreadable(reading.name, Message("a binary file of an unknown kind"))
        if path.stat().st_size > MAX_TEXT_BYTES:
            raise too_long(reading.name)
        raw = path.read_bytes()
    if raw.startswith(_ZIP):
        return raw
    text, notes = decode(raw, reading.name, reading.spec.encoding)
    reading.notes.extend(notes)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\0\x1a").replace("\0", "\ufffd")
    if not text or text.isspace():
        raise native.empty_file(reading.name)
    return text


def _sheet(content: str | bytes, reading: Reading, *roles: str) -> Sheet:
    """Among a workbook's sheets, one with a column in one of these roles comes first."""
    spec = reading.spec
    named = {tidy(header).casefold() for header in (*dict(spec.columns).values(), spec.variable) if header}
    if isinstance(content, str):
        if sheet := headerless_sheet(content) or find_sheet(ways_to_split(content), named):
            return sheet
        lines = content[:10_000].strip().split("\n")
        if len(lines) <= 2 and sum(bool(role_of(tidy(cell))) for cell in lines[0].split(",")) > 1:
            raise no_rows(reading.name)
        raise foreign.unreadable(reading.name, Message("text in which no table of numbers was found"))
    tables = {
        title: sheet
        for title, rows in worksheets(content, reading.name).items()
        if (sheet := find_sheet([rows], named))
    }
    if not tables:
        raise foreign.unreadable(reading.name, Message("a workbook or archive in which no table was found"))
    if spec.selection("sheet") is not None:
        return list(tables.values())[selected("sheet", list(tables), spec, reading.name)]
    title = max(tables, key=lambda title: (tables[title].has(*roles), tables[title].merit[:2]))
    alike = [other for other, sheet in tables.items() if sheet.has(*roles) == tables[title].has(*roles)]
    if len(alike) > 1:
        reading.notes.append(
            Caution(
                "{name} has tables on several sheets, and only “{sheet}” was read. To read another, select it: {others}.",
                name=reading.name,
                sheet=title,
                others=[f"sheet={other}" for other in alike if other != title],
                setting="select",
            )
        )
    return tables[title]


def read_station_list(reading: Reading, folder: Folder) -> StationList:
    """Read once for all the files of a source, which may have one for each station and day."""
    try:
        path = folder.file(reading.spec.stations or "")
    except InputError as error:
        error.setting = "stations"
        raise
    own = Reading(folder.label(path), replace(reading.spec, paths=(), select=()))
    with unpacked(path, own.name) as plain:
        content = _load(plain, own)
    found, notes = _station_lists.get(
        (content, own.name, repr(own.spec)),
        lambda: (station_list(_sheet(content, own, "lon", "x"), own), own.notes),
    )
    reading.notes.extend(notes)
    return found
