"""From a case to its scores. The dashboard, the command line and the report all come through here."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import verifcore
from verifcore.base.facts import Fact
from verifcore.case.case import Case
from verifcore.case.combinations import check_guidance
from verifcore.case.origin import origin_for, origin_of, with_origin
from verifcore.case.settings import Settings
from verifcore.case.sources import GivenSource, case_of, naming_keywords, not_files
from verifcore.case.toml_file import load_case
from verifcore.checks.evidence import Evidence, load_evidence
from verifcore.checks.timing import timing_cautions
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Caution, Message, _
from verifcore.matching.open_case import OpenCase, Progress, about
from verifcore.matching.own_domains import with_own_domains
from verifcore.matching.schedule import Slot
from verifcore.results import leads_of, pool
from verifcore.results.comparison import at_lead
from verifcore.results.display import WARNINGS
from verifcore.results.intervals import over_cases
from verifcore.results.layout import stated_options
from verifcore.results.statistics_file import (
    holds_statistics,
    load_statistics,
    pool_selection,
    save_statistics,
)
from verifcore.results.stored_notes import dump_notes
from verifcore.season.plan import Plan, make_plan
from verifcore.season.reduction import Reduced, reduce_slot, stack
from verifcore.season.runner import Runner
from verifcore.season.spatial_blocks import over_blocks
from verifcore.season.store import Store
from verifcore.season.totals import RunningTotals


def verify(
    case: str | Path | Case | OpenCase | xr.Dataset | None = None,
    *,
    forecast: GivenSource | None = None,
    observed: GivenSource | None = None,
    ensemble: GivenSource | None = None,
    intervals: bool = False,
    seed: int = 0,
    save: str | Path | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **settings: Any,
) -> xr.Dataset:
    """Score forecasts against observations, pooled over all the periods that they share.

    The rain is brought to mm, to common periods and to common points, and the pair is checked for signs of a
    misreading. Give either `forecast` and `observed`, or `case`. Data in memory is never changed.

    Parameters
    ----------
    case : str, path, Case or xarray.Dataset, optional
        A case file, ``"sample:NAME"``, or a case from `load_case`. It may also be a file of saved statistics, or
        a selection of the cases of an earlier result. Those are pooled again, and take no setting but ``lead``
        and ``guidance``.
    forecast, observed : source, optional
        A source is a file, a pattern such as ``"radar/*.nc"``, a DataArray, a Dataset, a DataFrame of gauges, or
        a list of these. To add the reading options of docs/inputs.md, give a dict such as
        ``{"path": "ifs.nc", "units": "m"}`` or ``{"data": array, "time_marks": "start"}``.
        Several forecasts go in a dict by name. Arrays that Dask holds are computed a period at a time.
    ensemble : source, optional
        The members of an ensemble, as files or along a dimension, or several ensembles in a dict by name. It may
        stand beside `forecast` or in its place. Scores such as ``brier`` and ``crps`` have the dimension
        ``ensemble``, and the models "NAME mean" and "NAME matched mean" are added. See docs/ensembles.md.
    intervals : bool, default False
        Whether to add bootstrap intervals, as variables such as ``ets_low`` and ``ets_high``.
    seed : int, default 0
        The seed of the bootstrap.
    save : str or path, optional
        A NetCDF file for the statistics of each case. If it exists, only new or changed cases are scored.
    scheduler : str, optional
        The address of a Dask cluster that is to do the work.
    progress : callable, optional
        It is called with the share of the work that is done, from 0 to 1.
    **settings
        The settings of docs/case-file.md, such as ``thresholds``, ``windows``, ``hours``, ``lead`` and ``domain``.
        They override those of the case. Here a domain may also be a boolean DataArray, or a shapely geometry
        in longitude and latitude. ``domains``, a list of domains or a dict by name, adds the dimension ``domain``.

    Returns
    -------
    xarray.Dataset
        Counts and scores such as ``ts``, ``ets``, ``ets_c`` and ``bias`` by (model, threshold), and ``fss`` by
        (model, threshold, window). A score that is undefined is NaN. ``attrs["notes"]`` lists what was assumed,
        dropped or could not be read, with the warnings first.

    Warns
    -----
    UserWarning
        For each warning among the notes, in a notebook or when a source is in memory.

    Raises
    ------
    InputError
        If the input cannot be scored. The message gives the cause and the remedy.

    Notes
    -----
    ETS_c [1]_ takes its chance hits from the forecast's whole grid. Pass the forecast uncropped and unmasked, and
    choose the area with ``domain``. FSS follows Roberts and Lean [2]_.

    References
    ----------
    .. [1] Wang (2014). Weather and Forecasting, 29, 788–798.
    .. [2] Roberts and Lean (2008). Monthly Weather Review, 136, 78–97.

    Examples
    --------
    >>> import numpy as np
    >>> import xarray as xr
    >>> import verifcore
    >>> coords = {"lat": np.linspace(22, 25, 31), "lon": np.linspace(120, 122, 21)}
    >>> observed = xr.DataArray(np.zeros((31, 21)), coords, attrs={"units": "mm"})
    >>> observed[10:20, 5:15] = 30
    >>> forecast = observed.roll(lon=2)
    >>> result = verifcore.verify(forecast={"Mine": forecast}, observed=observed, thresholds=[10])
    >>> print(round(result.ts.sel(model="Mine", threshold=10).item(), 2))
    0.67
    """
    if {forecast is None and ensemble is None, observed is None} != {case is not None}:
        raise InputError("Give a case, or both forecast= and observed=.")
    if isinstance(case, xr.Dataset):
        result = _narrowed(pool_selection(case), settings | {"scheduler": scheduler})
        if save:
            _save_new(result, Path(save).expanduser())
    elif isinstance(case, str | Path) and holds_statistics(Path(case).expanduser()):
        result = _narrowed(load_statistics(case), settings | {"save": save, "scheduler": scheduler})
    else:
        given = case if observed is None else case_of(forecast, observed, ensemble)
        with naming_keywords(given) if isinstance(given, Case) and case is None else nullcontext():
            opened, settings = with_own_domains(_opened(given), settings)
            chosen = opened.case.settings.updated(**settings)
            origin = origin_for(opened.case, chosen)
            with _giving_doubts(opened):
                result = _score(Runner(opened, scheduler, progress), chosen, save, intervals, seed)
        result = with_origin(result, origin)
        return _warned(result, any(source.in_memory for source in opened.sources.values()))
    result = over_cases(result, seed) if intervals else result
    return _warned(
        with_origin(result, origin_of(case) if isinstance(case, xr.Dataset) else None), in_memory=False
    )


@contextmanager
def _giving_doubts(opened: OpenCase) -> Iterator[None]:
    """What data in memory has lost of its description is often why it cannot be matched."""
    try:
        yield
    except InputError as error:
        for name, source in opened.sources.items():
            for note in source.notes:
                if source.in_memory and isinstance(note, Caution):
                    error.add_note(_("Warning: {note}", note=about(name, note)))
        raise


def _warned(result: xr.Dataset, in_memory: bool) -> xr.Dataset:
    """The terminal and the page show warnings in their own way. In a notebook nothing else might."""
    shell = sys.modules.get("IPython")
    if in_memory or (shell and shell.get_ipython()):
        for text in result.attrs["notes"][: result.encoding[WARNINGS]]:
            warnings.warn(text, stacklevel=3)
    return result


def _opened(case: Any) -> OpenCase:
    if isinstance(case, str | os.PathLike):
        case = load_case(case if isinstance(case, str) else Path(case))
    if not isinstance(case, Case | OpenCase):
        raise not_files()
    return OpenCase(case) if isinstance(case, Case) else case


def _score(
    runner: Runner, chosen: Settings, save: str | Path | None, intervals: bool, seed: int
) -> xr.Dataset:
    opened = runner.opened
    schedule = opened.schedule(chosen)
    plan = make_plan(runner, schedule.slots, chosen)
    notes = [*opened.case.notes, *chosen.notes, *schedule.notes, *plan.notes]
    attrs = _attributes(opened, plan, schedule.slots[0])
    totals = RunningTotals(plan)
    store = Store(Path(save).expanduser(), opened, plan, attrs, totals) if save else None
    reductions = _reduce_all(runner, plan, schedule.slots, store, totals, notes)
    scored = _without_empty(
        reductions, schedule.slots, runner, notes, "domains" if plan.domains else "domain"
    )
    notes += store.outdated_notes(scored) if store else []
    notes += timing_cautions(opened, chosen, _evidence(scored, schedule.slots))
    attrs = (store.attrs if store else attrs) | {
        "notes_json": dump_notes(notes),
        "unreadable_json": dump_notes(runner.problems),
    }
    stacked, by_place = stack(scored, plan, attrs), totals.variables()
    result = pool(stacked.assign(by_place) if by_place else stacked)
    if store:
        store.save(result)
    if not intervals:
        return result
    only = schedule.slots[0]
    if len(schedule.slots) == len(scored) == 1 and scored[0].valid == only.period.end:
        return over_blocks(result, opened, plan, only, seed)
    return over_cases(result, seed)


def _evidence(reductions: list[Reduced], slots: tuple[Slot, ...]) -> dict[Slot, dict[str, Evidence]]:
    stored = {(reduced.valid, reduced.lead): reduced.evidence for reduced in reductions}
    return {slot: load_evidence(stored.get((slot.period.end, slot.lead), "{}")) for slot in slots}


def _save_new(result: xr.Dataset, path: Path) -> None:
    if os.path.isfile(path):
        raise InputError(
            "{name} exists, and may hold more than this selection. Save under another name.", name=path.name
        )
    save_statistics(result, path)


def _narrowed(result: xr.Dataset, settings: dict[str, Any]) -> xr.Dataset:
    if fixed := [
        key
        for key, value in settings.items()
        if value is not None and key not in ("focus", "lead", "guidance")
    ]:
        raise InputError(
            "Saved statistics cannot take other settings ({keys}). Score the case itself.", keys=fixed
        )
    asked = Settings().updated(lead=settings.get("lead"), guidance=settings.get("guidance"))
    if guidance := asked.value("guidance"):
        check_guidance(guidance, result.model.values.tolist())
        methods = dict.fromkeys([*result.attrs.get("methods", "").split(), *asked.family_names])
        result = pool(result.assign_attrs(guidance=guidance, methods=" ".join(methods)))
    lead = asked.lead
    if lead is None:
        return result
    if lead not in leads_of(result):
        choices = [f"{known:g}" for known in leads_of(result)]
        raise unknown_name(f"{lead:g}", choices, what=Message("lead time"), setting="lead")
    return at_lead(result, lead)


def _attributes(opened: OpenCase, plan: Plan, slot: Slot) -> dict[str, Any]:
    settings, options = plan.settings, (option.name for option in stated_options(plan.families))
    stated = (length for source in opened.sources.values() for length in source.lengths())
    return {
        "title": opened.case.title,
        "synthetic": int(opened.synthetic),
        "hours": slot.period.hours or next(stated, np.nan),
        "domain": ", ".join(plan.domains) or settings.domain,
        "box": ",".join(f"{edge:g}" for edge in settings.box or ()),
        **{name: plan.options[name] for name in options if plan.options[name] is not None},
        **({"methods": " ".join(settings.family_names)} if settings.family_names else {}),
        "event": settings.event_rule,
        "verifcore_version": verifcore.__version__,
        "notes_json": "[]",
        "unreadable_json": "[]",
    }


def _reduce_all(
    runner: Runner,
    plan: Plan,
    slots: tuple[Slot, ...],
    store: Store | None,
    totals: RunningTotals,
    notes: list[Message],
) -> list[Reduced]:
    def added(reduced: Reduced) -> Reduced:
        if reduced.tally:
            totals.add(reduced.tally, reduced.statistics)
        return replace(reduced, tally=None)

    if store is None:
        return [added(reduced) for _slot, reduced in runner.each(partial(reduce_slot, plan), slots)]
    reductions, left, said = store.reusable(slots)
    notes += said
    reused = len(reductions)
    try:
        for slot, reduced in runner.each(partial(reduce_slot, plan), left):
            reductions.append(replace(added(reduced), inputs=store.inputs(slot)))
            store.checkpoint(reductions)
    except BaseException:
        if len(reductions) > reused:
            store.checkpoint(reductions, now=True)
        raise
    return reductions


def _without_empty(
    reductions: list[Reduced], slots: tuple[Slot, ...], runner: Runner, notes: list[Message], setting: str
) -> list[Reduced]:
    """A period with nothing to score must not add its forecast events to F_M either."""
    if not reductions:
        raise runner.failures[slots[0]]
    scored = [reduced for reduced in reductions if reduced.statistics]
    if not scored:
        raise InputError(
            "No point of the domain has both an observation and every forecast. "
            "Choose a domain that the observations cover.",
            setting=setting,
        )
    lost = {(reduced.valid, reduced.lead) for reduced in reductions if not reduced.statistics}
    if empty := [slot.describe() for slot in slots if (slot.period.end, slot.lead) in lost]:
        notes.append(
            Message(
                "Left out, because no point has both an observation and every forecast: {ends}.", ends=empty
            ).stating(Fact.LEFT_OUT)
        )
    return scored
