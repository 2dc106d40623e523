"""The figures of the first ensemble that a subject shows."""

from verifcore.case.case import means_of
from verifcore.figures import ensemble_maps
from verifcore.figures.colours import Scale
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Maps, Panel
from verifcore.figures.rain_scale import rain_scale
from verifcore.i18n import _
from verifcore.paper.footer import focus_stated, short
from verifcore.paper.subject import Subject
from verifcore.results.ensemble_sentences import EnsemblePoint, ensembles_of


def among(subject: Subject) -> list[EnsemblePoint]:
    """The ensembles of which a mean is shown."""
    models = set(subject.models)
    names = (name for name in ensembles_of(subject.result) if not models.isdisjoint(means_of(name)))
    return [EnsemblePoint(subject.result, name, subject.threshold) for name in names]


def shown(subject: Subject) -> EnsemblePoint:
    return among(subject)[0]


def frame_of(subject: Subject) -> Frame | None:
    means = shown(subject).means if among(subject) else []
    return next((subject.frames[mean.model] for mean in means if mean.model in subject.frames), None)


def member_maps(subject: Subject) -> Maps:
    frame, scale = _ground(subject)
    return _beside_observed(subject, ensemble_maps.member_panels(frame, shown(subject).name, scale))


def chance_maps(subject: Subject) -> Maps:
    point, frame = shown(subject), _ground(subject)[0]
    chance = ensemble_maps.chance_panel(frame, point.name, point.threshold, subject.result.attrs["event"])
    return _beside_observed(subject, [chance])


def named(subject: Subject) -> list[str]:
    point = shown(subject)
    return [_("Ensemble {name}, with M = {count}.", name=short(point.name), count=point.members)]


def at_threshold(subject: Subject) -> list[str]:
    return [*named(subject), focus_stated(subject)]


def members_shown(subject: Subject) -> list[str]:
    most = ensemble_maps.MOST_MEMBERS_SHOWN
    cut = (
        [_("Only the first {count} members are drawn.", count=most)] if shown(subject).members > most else []
    )
    return [*named(subject), *cut]


def _ground(subject: Subject) -> tuple[Frame, Scale]:
    frame = frame_of(subject)
    assert frame is not None
    return frame, rain_scale(frame, subject.colours)


def _beside_observed(subject: Subject, panels: list[Panel]) -> Maps:
    assert subject.mapped is not None
    frame, scale = _ground(subject)
    panels = [ensemble_maps.observed_panel(frame, scale), *panels]
    return Maps([(frame, panel) for panel in panels], period=subject.mapped.describe())
