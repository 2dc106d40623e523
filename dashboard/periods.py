"""The controls of time: the length of the periods, and which of them and which lead times are shown."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from streamlit.delta_generator import DeltaGenerator

from dashboard import view
from dashboard.cases.loaded import Loaded
from dashboard.player import Steps, buttons
from verifcore.base.period import format_time
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.export.reproduce import as_text
from verifcore.i18n import _

_ALL = "all"


def typed_hours(hours: float) -> str:
    about = _("Records are summed or differenced to this length.")
    return view.text(_("Hours"), "hours", as_text(hours), help=about) or as_text(hours)


def starting_hours(loaded: Loaded, settings: Settings) -> Settings:
    """Where the files allow periods of several lengths, start from the longest."""
    try:
        loaded.opened.schedule(settings)
    except InputError as error:
        if error.setting != "hours" or not error.choices:
            raise
        return settings.updated(hours=max(error.choices))
    return settings


def single(loaded: Loaded, settings: Settings, steps: DeltaGenerator) -> Settings:
    """One period at one lead time. Only what the files leave open is asked, with its buttons put into `steps`."""
    ends = period_options({slot.period.end for slot in loaded.opened.schedule(settings).slots})
    if len(ends) > 1:
        end = view.choice(_("End of the period (UTC)"), "valid", ends, read=read_end)
        words = {
            "previous": _("Previous period"),
            "following": _("Next period"),
            "play": _("Play the periods"),
        }
        with steps:
            buttons(Steps("valid", tuple(ends)), end, _("Period"), **words)
        settings = settings.updated(valid=end)
    leads = lead_options({slot.lead for slot in loaded.opened.schedule(settings).slots})
    if len(leads) > 1:
        lead = view.choice(_("Lead time"), "lead", leads, read=read_lead)
        words = {"previous": _("Shorter lead"), "following": _("Longer lead"), "play": _("Play the leads")}
        with steps:
            buttons(Steps("lead", tuple(leads)), lead, _("Lead"), **words)
        settings = settings.updated(lead=lead)
    return replace(settings, calibrate=())  # One period leaves none to train on.


def pooled(loaded: Loaded, settings: Settings, *, calibrating: bool) -> Settings:
    """These have keys of their own, so that a visit to one date's maps does not narrow the season."""
    ends = {slot.period.end for slot in loaded.opened.schedule(settings).slots}
    if len(ends) > 1:
        options = {_ALL: _("All {count}, pooled", count=len(ends))} | period_options(ends)
        end = view.choice(_("Periods"), "periods", options, read=read_end)
        settings = settings.updated(valid=None if end == _ALL else end)
    settings = settings.updated(
        lead=pooled_lead(slot.lead for slot in loaded.opened.schedule(settings).slots)
    )
    if len(ends) == 1 or settings.valid or not calibrating:
        return replace(settings, calibrate=())
    methods = {
        "none": _("None"),
        "frequency": _("Frequency matching"),
        "optimal-ts": _("Optimal TS"),
        "frequency,optimal-ts": _("Both methods"),
    }
    about = _(
        "Adds a corrected copy of each model, which is scored only on periods that it was not trained on."
    )
    method = view.choice(_("Calibration"), "calibrate", methods, ",".join(settings.calibrate), help=about)
    return settings.updated(calibrate="" if method == "none" else method)


def pooled_lead(leads: Iterable[float | None]) -> float | None:
    """The lead time chosen, or None for all of them."""
    options = lead_options(leads)
    if len(options) < 2:
        return None
    lead = view.choice(
        _("Lead time"),
        "leads",
        {_ALL: _("All {count}, pooled", count=len(options))} | options,
        read=read_lead,
    )
    return None if lead == _ALL else float(lead)


def period_options(ends: Iterable[datetime | None]) -> dict[str, str]:
    return {as_text(end): format_time(end) for end in sorted(filter(None, ends))}


def read_end(text: str) -> str:
    return as_text(Settings().updated(valid=text).valid)


def read_lead(text: str) -> str:
    return repr(Settings().updated(lead=text).lead).removesuffix(".0")


def lead_options(leads: Iterable[float | None]) -> dict[str, str]:
    return {
        repr(lead).removesuffix(".0"): _("{hours:g} h", hours=lead)
        for lead in sorted(n for n in leads if n is not None)
    }
