"""The figures that tell where a forecast is good: by domain, by region and by place."""

from verifcore.figures import places, regions
from verifcore.figures.chart import Chart
from verifcore.figures.panels import Maps
from verifcore.i18n import _
from verifcore.methods.places.statistics import notes
from verifcore.paper.footer import focus_stated
from verifcore.paper.subject import Subject
from verifcore.results.captions import open_markers
from verifcore.results.contrast import few_at_places, overlapping, thin_or_empty
from verifcore.results.totals import has_totals

_MOST_OVERLAID = 6


def points_by_domain(subject: Subject) -> regions.Points:
    """Of the first forecast shown."""
    first = subject.points[0]
    return subject.domains.points(first.model, first.threshold) if subject.domains else {}


def can_overlay(subject: Subject) -> bool:
    return 1 < len(points_by_domain(subject)) <= _MOST_OVERLAID


def overlay(subject: Subject) -> Chart:
    return regions.overlay(points_by_domain(subject))


def overlay_marks(subject: Subject) -> list[object]:
    parts = (point.result for point in points_by_domain(subject).values())
    model = [f"{_('Forecast')}: {subject.models[0]}."] if subject.compares else []
    return [*model, *dict.fromkeys(said for part in parts for said in open_markers(part))]


def has_regions(subject: Subject) -> bool:
    return bool(subject.domains and subject.domains.alone and subject.mapped)


def region_maps(subject: Subject) -> Maps:
    opened, domains = subject.opened, subject.domains
    assert opened and domains and subject.mapped
    drawn = domains.on_map(opened, opened.pair(subject.mapped, opened.case.settings))
    return regions.region_maps(drawn, points_by_domain(subject), subject.models, "ts", None)


def region_marks(subject: Subject) -> list[object]:
    empty = subject.domains.empty if subject.domains else ()
    return [focus_stated(subject), overlapping(), *thin_or_empty(points_by_domain(subject), empty)]


def has_places(subject: Subject) -> bool:
    return has_totals(subject.result)


def place_maps(quantity: str, subject: Subject) -> Maps:
    """Of two forecasts, also the other minus the reference."""
    models = list(subject.models)
    if len(models) == 2:
        models.sort(key=(subject.reference or models[0]).__eq__)
    maps = places.maps_at(subject.result, models, subject.threshold)
    return places.place_maps(places.PlaceMap.of(subject.result), maps, quantity)


def place_marks(quantity: str, subject: Subject) -> list[object]:
    """Totals carry their warnings, since several lead times count the same rain again."""
    if quantity == places.TOTALS:
        return [*notes(subject.result)]
    return [] if quantity in places.IN_MM else [focus_stated(subject), few_at_places()]
