"""The conventions that forecast offices report by. Each is a small family, which its option switches on."""

from functools import partial

from verifcore.base import values
from verifcore.glossary import Term
from verifcore.i18n import Message
from verifcore.methods.family import (
    BY_MODEL,
    BY_THRESHOLD,
    Deferred,
    Family,
    Option,
    Quantity,
    Score,
    Statistic,
    Table,
)

_function = partial(Deferred, "verifcore.methods.offices.statistics")
_statement = partial(Deferred, "verifcore.methods.offices.statements")


def _choice(name: str, label: Message, about: Message, labels: dict[str, Message]) -> Option:
    choices = tuple(labels)
    parse = partial(values.one_of, choices=choices)
    return Option(name, about, parse, choices[0], choices, label=label, choice_labels=tuple(labels.values()))


def _skill_score(name: str, symbol: str, title: Message, dims: tuple[str, ...] = BY_THRESHOLD) -> Score:
    meaning = Message("The share of the guidance's shortfall from 1 that this forecast makes good.")
    formula = f"({symbol} − {symbol}_g) / (1 − {symbol}_g)"
    return Score(f"{name}_skill", Term(f"{symbol}_skill", title, meaning, formula, "−∞ … 1", "1"), dims)


CLASSES = Family(
    "classes",
    Message("Rain classes"),
    by_option=True,
    options=(
        _choice(
            "classes",
            Message("Rain classes"),
            Message("With graded or interval classes, each threshold opens a class that ends at the next."),
            {
                "cumulative": Message("Cumulative (累加)"),
                "graded": Message("Graded (分级)"),
                "interval": Message("Interval (区间)"),
            },
        ),
    ),
    statistics=(
        Statistic("heavier", "pairs that are left to a heavier class", whole=True, shown=True),
        Statistic("observed_in_class", "observed amounts in the class", whole=True),
        Statistic("class_end", "upper end of the class", units="mm", summed=False),
    ),
    measure=_function("measure_classes"),
    details=(Quantity("class_end", "upper end of the class", units="mm"),),
    describe=_function("describe_classes"),
    by_block=_function("classes_by_block"),
    conventions=_statement("classes"),
    tables=(Table("categorical", BY_THRESHOLD, ("heavier", "class_end")),),
)
POINT_TO_AREA = Family(
    "point-to-area",
    Message("Point-to-area events"),
    by_option=True,
    options=(
        Option(
            "obs_radius_km",
            Message(
                "An event counts as observed at a point if it was observed at any scored point within this radius."
            ),
            partial(values.positive, read=values.kilometres, most=500),
            example="40",
            label=Message("Point-to-area radius (km)"),
        ),
    ),
    statistics=(Statistic("point_events", "events observed at the point itself", whole=True, shown=True),),
    measure=_function("measure_point_events"),
    conventions=_statement("point_to_area"),
    tables=(Table("categorical", BY_THRESHOLD, ("point_events",)),),
)
OWN_PERCENTILES = Family(
    "own-percentiles",
    Message("Each field's own percentiles"),
    by_option=True,
    options=(
        _choice(
            "percentiles",
            Message("Percentile thresholds"),
            Message("Taking a threshold such as p90 from each field separately removes bias from FSS."),
            {"observed": Message("From the observations"), "each": Message("From each field")},
        ),
    ),
    statistics=(Statistic("forecast_threshold", "the forecast's own threshold", units="mm", summed=False),),
    measure=_function("measure_percentiles"),
    details=(Quantity("forecast_threshold", "the forecast's own threshold", units="mm"),),
    describe=_function("describe_percentiles"),
    conventions=_statement("own_percentiles"),
    tables=(
        Table(
            "categorical",
            BY_THRESHOLD,
            ("forecast_threshold",),
            {"forecast_threshold": Message("Forecast's threshold (mm)")},
        ),
    ),
)
RAIN_NO_RAIN = Family(
    "rain-no-rain",
    Message("Rain/no-rain accuracy (晴雨)"),
    statistics=(
        Statistic("rain_right", "right forecasts of rain or no rain", BY_MODEL, whole=True, shown=True),
        Statistic("rain_points", "forecasts of rain or no rain", BY_MODEL, whole=True, shown=True),
        Statistic("traces", "observed traces", (), whole=True, shown=True),
    ),
    without_events=True,
    measure=_function("measure_rain"),
    scores=(
        Score(
            "rain_accuracy",
            Term(
                "PC_rain",
                Message("Rain/no-rain accuracy (晴雨)"),
                Message(
                    "The share of points where rain of 0.1 mm or more, or its absence, was forecast rightly. "
                    "At an observed trace, either forecast is right."
                ),
                range="0 … 1",
                perfect="1",
            ),
            BY_MODEL,
            paired=True,
        ),
    ),
    score=_function("score_rain"),
    conventions=_statement("rain_no_rain"),
    tables=(
        Table(
            "rain_no_rain",
            BY_MODEL,
            ("rain_right", "rain_points", "traces", "rain_accuracy", "rain_accuracy_skill"),
            {
                "traces": Message("Traces"),
                "rain_accuracy": Message("Rain/no-rain accuracy (晴雨)"),
                "rain_accuracy_skill": "PC_rain_skill",
            },
        ),
    ),
)
GUIDANCE = Family(
    "guidance",
    Message("Skill over guidance"),
    by_option=True,
    options=(
        Option(
            "guidance",
            Message("Adds each forecast's skill over this one, in TS, POD and accuracy."),
            values.text,
            example="MODEL",
            label=Message("Guidance forecast"),
            names="model",
        ),
    ),
    scores=(
        _skill_score("ts", "TS", Message("Skill in TS over guidance")),
        _skill_score("pod", "POD", Message("Skill in POD over guidance")),
        _skill_score("accuracy", "PC", Message("Skill in accuracy over guidance")),
        _skill_score(
            "rain_accuracy", "PC_rain", Message("Skill in rain/no-rain accuracy over guidance"), BY_MODEL
        ),
    ),
    score=_function("score_guidance"),
    conventions=_statement("guidance"),
    tables=(
        Table(
            "categorical", BY_THRESHOLD, ("ts_skill", "pod_skill", "accuracy_skill"), {"ts_skill": "TS_skill"}
        ),
    ),
)
CLIMATOLOGY = Family(
    "climatology",
    Message("Climatology from an archive"),
    by_option=True,
    options=(
        Option(
            "climatology_from",
            Message("An archive of observations, which gives the frequency p for ETS with climatology."),
            values.path_text,
            example="SOURCE",
            label=Message("Climatology from an archive"),
            names="file",
        ),
    ),
    tables=(Table("categorical", BY_THRESHOLD, ("climatology",), {"climatology": "p"}),),
)
COUNTING_FAMILIES = (CLASSES, POINT_TO_AREA, OWN_PERCENTILES)
"""Those that change what an event is."""
OFFICES = (*COUNTING_FAMILIES, RAIN_NO_RAIN, GUIDANCE, CLIMATOLOGY)
