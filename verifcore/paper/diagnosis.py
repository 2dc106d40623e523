"""The figures of the methods `objects`, `sal` and `amounts`, for the table in `gallery`."""

from collections.abc import Callable
from dataclasses import replace

from verifcore.figures.chart import Chart
from verifcore.figures.diagnosis import blocks, charts, maps
from verifcore.figures.panels import Maps
from verifcore.figures.rain_scale import rain_scale
from verifcore.i18n import Message, _
from verifcore.paper.subject import Subject


def _period(subject: Subject) -> object:
    return subject.mapped and subject.mapped.describe()


def _any_model(subject: Subject, needs: str, has: Callable[..., object]) -> bool:
    return needs in subject.result and any(has(subject.result, model) for model in subject.models)


def has_objects(subject: Subject) -> bool:
    return any(each.found.observed.count or each.found.forecast.count for each in subject.diagnoses.values())


def object_maps(subject: Subject) -> Maps:
    panels = [
        (each.frame, maps.object_panel(each, model if subject.compares else ""))
        for model, each in subject.diagnoses.items()
    ]
    return Maps(panels, maps.object_keys(), _period(subject))


def object_threshold(subject: Subject) -> Message:
    return Message("The objects are those at {amount:g} mm.", amount=maps.threshold_of(subject.result))


def movable(subject: Subject) -> dict[str, maps.Diagnosed]:
    return {model: each for model, each in subject.diagnoses.items() if maps.can_move_back(each.found)}


def moved_back_maps(subject: Subject) -> Maps:
    """Of several forecasts, only the moved ones are drawn beside the observations."""
    moved = movable(subject)
    frame = next(iter(moved.values())).frame
    scale = rain_scale(frame, subject.colours)
    drawn = {model: maps.moved_back_panels(each, scale) for model, each in moved.items()}
    panels = next(iter(drawn.values()))
    if subject.compares:
        panels = [
            panels[0],
            *(replace(own[-1], title=_("{name}, moved back", name=m)) for m, own in drawn.items()),
        ]
    return Maps([(frame, panel) for panel in panels], period=_period(subject))


def hindsight(subject: Subject) -> list[Message]:
    scores = {model: blocks.hindsight_scores(each.found) for model, each in movable(subject).items()}
    if subject.compares:
        scores = {
            model: Message("{models}: {note}", models=model, note=note) for model, note in scores.items()
        }
    return [blocks.not_skill(), *scores.values()]


def has_shares(subject: Subject) -> bool:
    return _any_model(subject, "case_object_threshold", charts.has_shares)


def shares(subject: Subject) -> Chart:
    return charts.shares_figure(subject.result, subject.models, 230)


def has_rose(subject: Subject) -> bool:
    shifted = _any_model(subject, "case_object_threshold", lambda *given: charts.shifts_of(*given).size)
    return shifted and subject.result.sizes["case"] > 1


def rose(subject: Subject) -> Chart:
    return charts.rose_figure(subject.result, subject.models)


def has_sal(subject: Subject) -> bool:
    return _any_model(subject, "case_sal_s", charts.has_sal)


def sal(subject: Subject) -> Chart:
    return charts.sal_figure(subject.result, subject.models)


def _amounts(subject: Subject) -> dict[str, charts.Amounts]:
    return {model: charts.scored_amounts(frame, model) for model, frame in subject.frames.items()}


def has_amounts(subject: Subject) -> bool:
    return "rmse" in subject.result and charts.has_rain(_amounts(subject))


def error_maps(subject: Subject) -> Maps:
    scale = maps.error_scale(subject.frames)
    panels = [
        (frame, maps.error_panel(frame, model, scale, model if subject.compares else ""))
        for model, frame in subject.frames.items()
    ]
    return Maps(panels, [(str(scale.title), "")] if subject.compares else [], _period(subject))


def density(subject: Subject) -> Chart:
    return replace(charts.density_figure(_amounts(subject)), period=_period(subject))


def quantiles(subject: Subject) -> Chart:
    return replace(charts.quantile_figure(subject.result, _amounts(subject)), period=_period(subject))
