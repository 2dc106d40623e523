"""What a report or a set of figures is about."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from verifcore.export.names import domain_title
from verifcore.figures.diagnosis.maps import Diagnosed, diagnosed
from verifcore.figures.frame import Frame
from verifcore.i18n import Caution, Message, _
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import Slot
from verifcore.matching.several_domains import domains_of
from verifcore.paper.domains import Domains
from verifcore.results import leads_of, period_of
from verifcore.results.cases import observed_by_case, slot_keys
from verifcore.results.domains import domain_names, has_domains, split_domains
from verifcore.results.sentences import Point, focus_threshold
from verifcore.results.stored_notes import dump_notes, load_notes


@dataclass(frozen=True, eq=False)
class Subject:
    result: xr.Dataset
    opened: OpenCase | None = None
    """With the settings that gave the result. Saved statistics have none, and so no maps."""
    model: str | None = None
    """The one forecast to show. Without it, all are compared."""
    focus: float | None = None
    reference: str | None = None
    """The forecast that the others are tested against; by default the first."""
    title: str | Message = ""
    description: str | Message = ""
    colours: str | None = None
    whole: bool = False
    """Whether maps show the whole model area."""
    domains: Domains | None = None
    """Those that are set side by side. A result with several gives them."""
    area: str = ""
    """What a figure says that it covers, if not the result's domain."""

    def __post_init__(self) -> None:
        """Of several domains, the first that has points becomes the result."""
        if not has_domains(self.result):
            return
        name, part = next(iter(split_domains(self.result).items()))
        if len(domain_names(self.result)) > 1:
            object.__setattr__(self, "domains", Domains.of(self.result, self.opened))
            only = Caution(
                "Whatever does not name its domains here is for “{name}” alone.", name=domain_title(part)
            )
            part.attrs["notes_json"] = dump_notes([*load_notes(part.attrs["notes_json"]), only])
        object.__setattr__(self, "result", part)
        if self.opened:
            settings = domains_of(self.opened, self.opened.case.settings).get(name)
            object.__setattr__(self, "opened", settings and self.opened.with_settings(settings))

    @cached_property
    def models(self) -> list[str]:
        """The forecasts that are shown."""
        return self.result.model.values.tolist() if self.model is None else [self.model]

    @cached_property
    def threshold(self) -> float:
        """The one that maps and readings are about."""
        return focus_threshold(self.result, self.focus)

    @cached_property
    def points(self) -> list[Point]:
        return [Point(self.result, model, self.threshold) for model in self.models]

    @property
    def compares(self) -> bool:
        return len(self.points) > 1

    @property
    def heading(self) -> str:
        return str(self.title or self.result.attrs["title"] or _("Rain verification"))

    @property
    def period(self) -> str:
        period, leads = period_of(self.result), leads_of(self.result)
        return f"{period} · {_('lead {leads} h', leads=leads)}" if leads else str(period)

    @property
    def domain(self) -> str:
        return self.area or domain_title(self.result)

    @property
    def words(self) -> str:
        """The text that decides which fonts are needed: the user's own, and some in the reader's language."""
        names = [*self.models, *self.result.threshold_label.values]
        names += [*self.domains.parts, *self.domains.empty] if self.domains else []
        return "".join([self.heading, self.domain, *names, _("Threshold (mm)")])

    @cached_property
    def slots(self) -> list[Slot | None]:
        """For each case of the result, where to read it; None if its files are not at hand."""
        offered = self.opened.schedule(self.opened.case.settings).slots if self.opened else ()
        known = {(slot.period.end, slot.lead): slot for slot in offered}
        return [known.get(key) for key in slot_keys(self.result)]

    @cached_property
    def mapped(self) -> Slot | None:
        """The case that the maps show: of several, the one with most observed events, at its shortest lead."""
        order = np.lexsort((self.result.lead.values, -observed_by_case(self.result)[:, self.points[0].index]))
        return next(filter(None, (self.slots[case] for case in order)), None)

    @cached_property
    def frames(self) -> dict[str, Frame]:
        """By forecast. A calibrated one has no field to draw."""
        if self.opened is None or self.mapped is None:
            return {}
        settings = self.opened.case.settings
        pair = self.opened.pair(self.mapped, settings)
        domain = self.opened.domain(pair, settings)
        return {m: Frame(pair, domain, m, whole=self.whole) for m in self.models if m in pair.forecasts}

    @cached_property
    def diagnoses(self) -> dict[str, Diagnosed]:
        """Of the mapped case, by forecast, if the result has objects and there is a grid to find them on."""
        if self.opened is None or "case_object_threshold" not in self.result or not self.frames:
            return {}
        settings, pair = self.opened.case.settings, next(iter(self.frames.values())).pair.on_grid
        if pair is None:
            return {}
        domain = self.opened.domain(pair, settings)
        return {m: diagnosed(Frame(pair, domain, m), settings, m, self.result) for m in self.frames}
