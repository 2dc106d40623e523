"""Which methods and conventions go together. The offices' are refused where they cannot be applied."""

from collections.abc import Sequence

from verifcore.case.settings import Settings
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Message
from verifcore.methods import STANDARD
from verifcore.methods.counting import Counting
from verifcore.methods.family import Family
from verifcore.methods.fss_random import FSS_RANDOM


def with_random_reference(settings: Settings) -> Settings:
    """For what people read, which must not call FSS useful without saying if random rain does as well."""
    if settings.windows == () or not Counting.of(dict(settings.options)).allows_fss:
        return settings
    return settings.updated(methods=[*settings.methods, FSS_RANDOM.name])


def check_conventions(settings: Settings, families: Sequence[Family]) -> None:
    """All that can be told without reading a file."""
    archive = dict(settings.options).get("climatology_from")
    if settings.climatology and archive:
        raise InputError(
            "The climatology is given twice, as frequencies and as an archive. Keep one of them.",
            setting="climatology_from",
        )
    chosen = Counting.named_in(dict(settings.options))
    if not chosen:
        return
    *others, setting = chosen
    if others:
        raise InputError(
            "Each of these defines the event in its own way: {names}. Keep one of them.",
            names=chosen,
            setting=setting,
        )
    if setting == "percentiles":
        _check_own_percentiles(settings)
    elif settings.climatology or archive:
        raise InputError(
            "A climatology says how often a threshold is reached at a point, but {name} makes another event. "
            "Leave one of them out.",
            setting=setting,
            name=setting,
        )
    usual = [
        family.name
        for family in families
        if not (family in STANDARD or family.by_option or family.without_events)
        if not (family is FSS_RANDOM and setting == "percentiles")  # It rests on the observed events alone.
    ]
    if usual:
        raise InputError(
            "These methods count events in the usual way only: {names}. Score them in a run without {name}.",
            names=usual,
            name=setting,
            setting=setting,
        )


def _check_own_percentiles(settings: Settings) -> None:
    if settings.thresholds.amounts:
        raise InputError(
            "Only percentiles can be taken from each field. Give thresholds such as p90, p95, without amounts.",
            setting="percentiles",
        )
    if settings.calibrate:
        raise InputError(
            "Each field's own percentiles already remove the bias that calibration corrects. Leave one of them out.",
            setting="calibrate",
        )


def check_forecast(name: str | None, models: Sequence[str], setting: str | None = None) -> None:
    if name is not None and name not in models:
        raise unknown_name(str(name), models, what=Message("forecast"), setting=setting)


def check_guidance(guidance: str | None, models: Sequence[str]) -> None:
    check_forecast(guidance, models, "guidance")
    if guidance is not None and len(models) == 1:
        raise InputError(
            "Skill over guidance needs another forecast beside the guidance. Add one.", setting="guidance"
        )
