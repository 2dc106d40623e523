"""What was understood from one source, and the widgets that correct it."""

from copy import copy
from dataclasses import replace

import numpy as np
import streamlit as st

from dashboard import heavy_jobs, ui
from dashboard.cases import cautions
from dashboard.cases.workspace import workspace
from dashboard.charts.map_row import MapRow
from verifcore.base.folder import Folder
from verifcore.base.period import Period, format_time
from verifcore.base.synthetic import SYNTHETIC
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.ensemble import AnySource, Ensemble
from verifcore.fields.field import Field
from verifcore.fields.source import Source, open_source
from verifcore.fields.summary import summarise
from verifcore.figures import blocks
from verifcore.figures.frame import Frame
from verifcore.figures.panels import amount_panel
from verifcore.figures.rain_scale import rain_scale
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.i18n import Caution, Message, _
from verifcore.matching.pair import Pair

_MOST_WARNINGS = 6
_MOST_NOTES = 8


def preview(role: str, scope: str | None, spec: SourceSpec, folder: Folder, state: object) -> None:
    """`scope` is the source that a correction here applies to. `state` changes whenever the files do."""
    memory, key = workspace().memory, (spec, folder, state)
    known = memory.get(role)
    if known is None or known[0] != key:
        known = memory[role] = (key, _read(spec, folder))
    if isinstance(known[1], InputError):
        raise copy(known[1])
    source, field, drawn = known[1]
    found = summarise(_first_member(source), field)
    size = " × ".join(map(str, found["shape"]))
    rows = [
        (_("Variable"), f"{found['variable']} ({found['units']})"),
        (_("Period shown"), field.period.describe()),
        (
            _("Points"),
            _("{size} cells of {km:.3g} km", size=size, km=field.geometry.cell_km())
            if isinstance(field.geometry, Grid | Mesh)
            else _("{size} stations", size=size),
        ),
        (_("Missing"), f"{found['missing_count']:,}"),
        (_("Largest amount"), "–" if found["max"] is None else f"{found['max']:.4g} mm"),
    ]
    if len(ends := source.ends(field.period.hours)) > 1:
        rows.insert(2, (_("Periods"), f"{len(ends)}: {format_time(ends[0])} … {format_time(ends[-1])}"))
    if isinstance(source, Ensemble):
        rows[:0] = [(_("Members"), str(len(source.members))), (_("Member shown"), next(iter(source.members)))]
    everywhere = np.ones(drawn.values.shape, bool)
    alone = Pair(drawn.geometry, drawn.values, {role: drawn.values}, {role: drawn}, everywhere, None, ())
    frame = Frame(alone, everywhere, role, whole=True)
    scale = rain_scale(frame)
    picture, facts = st.columns(2)
    with picture:
        panel = amount_panel("", frame, drawn.values, drawn.geometry, scale)
        row = MapRow(frame, SYNTHETIC in source.notes, frame.period.describe())
        row.draw([panel], f"preview_{role}", 1, 240)
    with facts:
        ui.html(blocks.table([_("Format"), found["format"]], rows, "vc-text"))
    notes = list({repr(note): note for note in (*source.notes, *field.notes)}.values())
    plain = [note for note in notes if not isinstance(note, Caution)]
    warnings = [*(note for note in notes if isinstance(note, Caution)), *source.unreadable]
    told, warned = _one_of_each_kind(plain)[:_MOST_NOTES], _one_of_each_kind(warnings)[:_MOST_WARNINGS]
    ui.html(blocks.scale_legend(scale), blocks.sentences(told))
    cautions.in_preview(warned, scope)
    shown = set(map(id, (*warned, *told)))
    if rest := [note for note in (*warnings, *plain) if id(note) not in shown]:
        with st.expander(_("More notes: {count}", count=len(rest))):
            ui.html(blocks.sentences(rest))


def _one_of_each_kind(notes: list[Message]) -> list[Message]:
    """With a file for each station, the same is said hundreds of times."""
    first: dict[str, Message] = {}
    for note in notes:
        first.setdefault(note.template, note)
    return list(first.values())


def _read(spec: SourceSpec, folder: Folder) -> tuple[AnySource, Field, Field] | InputError:
    """A refusal is remembered too: finding that a file is too large can take long."""
    try:
        with ui.progress(_("Reading the files…")) as progress:
            source = (
                Ensemble(spec, folder, progress)
                if spec.ensemble
                else open_source(spec, folder, progress=progress, skip_unreadable=True)
            )
        first = _first_member(source)
        with heavy_jobs.job(heavy_jobs.size_of(first)):
            field = _last_field(first)
            return source, field, _drawable(field)
    except InputError as error:
        return copy(error)  # Without the traceback, which holds what had been read.


def _first_member(source: AnySource) -> Source:
    return next(iter(source.members.values())) if isinstance(source, Ensemble) else source


def _drawable(field: Field) -> Field:
    """A mesh would otherwise be drawn as gauges are, with a dot for each cell."""
    if not isinstance(mesh := field.geometry, Mesh):
        return field
    values = mesh.values_at(field.values, mesh.grid.lon, mesh.grid.lat)
    return replace(field, values=values, geometry=mesh.grid, land=None)


def _last_field(source: Source) -> Field:
    lengths = source.lengths()
    hours = lengths[-1] if lengths else None
    ends = source.ends(hours)
    period = Period(ends[-1], hours) if ends else source.choose(None, hours)
    return source.field(period, next(iter(source.runs(period)), None))
