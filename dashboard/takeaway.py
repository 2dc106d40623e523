"""What a visitor can take away from a view: files, and the command and the Python that give its numbers."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st
import xarray as xr

from dashboard import ui, view
from dashboard.cases import save_form
from dashboard.cases.intake import CASE_FILE
from dashboard.cases.loaded import Loaded
from dashboard.cases.saved import Saved
from verifcore.case.combinations import with_random_reference
from verifcore.case.settings import Settings
from verifcore.case.toml_file import SAMPLE_PREFIX
from verifcore.errors import InputError
from verifcore.export import reproduce
from verifcore.export.formats import WRITERS
from verifcore.export.met_stat import has_times
from verifcore.figures.colours import RAIN_SCALES
from verifcore.i18n import _
from verifcore.paper.domains import Domains
from verifcore.paper.files import figures_zip, font_caution, require_libraries
from verifcore.paper.subject import Subject
from verifcore.report.document import report_html
from verifcore.results.cases import counting_title

_CORRECTED_FILE = "corrected.toml"
_TABLES = {
    "csv": ("CSV", "scores.csv"),
    "json": ("JSON", "scores.json"),
    "netcdf": ("NetCDF", "scores.nc"),
    "stat": ("MET .stat", "scores.stat"),
}


def show(
    loaded: Loaded | Saved,
    settings: Settings,
    result: xr.Dataset,
    *,
    model: str | None = None,
    domains: Domains | None = None,
    **verify_options: Any,
) -> None:
    """Without a `model`, of a comparison. Maps and readings are for `settings.focus`.

    `domains` that were scored apart from `result` go into the report and the figures.
    `verify_options` are those beside the settings with which `result` was made, such as `intervals`.
    """
    subject = _subject(loaded, settings, result, model)
    subject = replace(subject, domains=domains) if domains else subject
    sample = loaded.name.startswith(SAMPLE_PREFIX)
    corrected: reproduce.Corrections | None = {}
    if isinstance(loaded, Loaded) and loaded.uncorrected:
        corrected = reproduce.corrections(loaded.uncorrected, loaded.case)
    queued = partial(_as_heavy_job, loaded)
    ui.heading(_("Take it away"))
    buttons = st.container(horizontal=True)
    try:
        require_libraries()
    except InputError as error:
        ui.small(_("Report and figures: {problem}", problem=error.message))
    else:
        with buttons:
            ui.download(
                _("Report"), "report.html", queued(lambda: report_html(subject).encode()), type="primary"
            )
            about = _("Maps, curves and the performance diagram, each as PNG, SVG and PDF.")
            ui.download(
                _("Figures for a paper"), "figures.zip", queued(partial(figures_zip, subject)), help=about
            )
        if caution := font_caution(subject):
            ui.small(caution)
    with buttons:
        for kind, (label, name) in _TABLES.items():
            if kind != "stat" or (has_times(result) and not counting_title(result)):
                ui.download(label, name, partial(WRITERS[kind], result))
        if isinstance(loaded, Loaded) and not sample:
            case, name = loaded.case, _CORRECTED_FILE if corrected is None else CASE_FILE
            ui.download(_("Case file"), name, lambda: reproduce.case_file(case, settings).encode())
    if isinstance(loaded, Loaded) and not sample:
        save_form.show(loaded, settings)
    if not (lines := view.expander(_("The same numbers from the command line or Python"), "reproduce")).open:
        return
    with lines:
        scored = with_random_reference(settings) if isinstance(loaded, Loaded) else settings
        options: dict[str, Any] = reproduce.overrides(loaded.settings, scored)
        options.pop("focus", None)  # It changes no number.
        if (
            "domain" in options
            and subject.opened
            and subject.opened.domain_folder != subject.opened.case.folder
        ):
            options["domain"] = Path(settings.domain)  # An uploaded outline.
        options |= {key: value for key, value in verify_options.items() if value}
        name = _CORRECTED_FILE if corrected is None else loaded.name
        for write in (reproduce.command_line, partial(reproduce.python_lines, with_ets_c="ets_c" in result)):
            st.code(write(name, options, corrected), None, wrap_lines=True)
        if corrected is None:
            ui.small(
                _(
                    "No flag can correct one forecast among several. "
                    "Download the case file, put it beside the files, and run these there."
                )
            )
        elif not sample:
            ui.small(
                _(
                    "Run these in the folder that holds the files. If you gave no case file, download one into it."
                )
            )


def _as_heavy_job(loaded: Loaded | Saved, make: Callable[[], bytes]) -> Callable[[], bytes]:
    """For files with maps, which read and regrid the fields."""

    def in_queue() -> bytes:
        with loaded.heavy_job() if isinstance(loaded, Loaded) else nullcontext():
            return make()

    return in_queue


def _subject(loaded: Loaded | Saved, settings: Settings, result: xr.Dataset, model: str | None) -> Subject:
    """With the page's own choice of colours, map area and reference."""
    colours, reference = view.get("scale"), view.get("reference")
    return Subject(
        result,
        loaded.opened.with_settings(settings) if isinstance(loaded, Loaded) else None,
        model,
        focus=settings.focus,
        reference=reference if reference in result.model.values else None,
        title=loaded.title,
        description=loaded.description if isinstance(loaded, Loaded) else "",
        colours=colours if colours in RAIN_SCALES else None,
        whole=view.get("area") == "model",
    )
