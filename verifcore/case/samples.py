"""The sample cases: their titles, and where the bundled, synthetic ones lie."""

from pathlib import Path

from verifcore.i18n import Message

_ROOT = Path(__file__).resolve().parents[2]
REAL_CASE = "us-west-2010"
REAL_ENSEMBLE = f"{REAL_CASE}-ensemble"
"""The same files, with the six forecasts as members of one ensemble."""

TITLES = {
    "typhoon": Message("Typhoon over Taiwan"),
    "typhoon-gauges": Message("Typhoon against rain gauges"),
    "thunderstorms": Message("Afternoon thunderstorms"),
    "meiyu": Message("Mei-yu front"),
    "season": Message("A month of three models"),
    "rain-shadow": Message("A missing rain shadow"),
    "typhoon-ensemble": Message("A typhoon ensemble"),
    REAL_CASE: Message("US West Coast storm, January 2010"),
}
DESCRIPTIONS = {
    "typhoon": Message(
        "A slow typhoon like Morakot soaks nearly all of Taiwan for 24 hours, "
        "so that even a good forecast gets a poor ETS at low thresholds."
    ),
    "typhoon-gauges": Message(
        "The same typhoon, measured by gauges on land while the models cover land and sea: "
        "the setting that ETS_c was made for."
    ),
    "thunderstorms": Message(
        "A sharp forecast with misplaced storms loses to a blurred one on TS, "
        "and beats it on FSS at larger windows."
    ),
    "meiyu": Message(
        "A band of frontal rain lies across part of Taiwan; one forecast has it nearly in place, "
        "and the other too far south."
    ),
    "season": Message(
        "Thirty days of forecasts at leads of 24, 48 and 72 hours, "
        "from two closely matched models and one that is too wet."
    ),
    "rain-shadow": Message(
        "Thirty days at rain gauges, for two models that differ in one thing: one lets it rain behind the "
        "mountains. A score map shows where."
    ),
    "typhoon-ensemble": Message(
        "Ten forecasts of the same typhoon differ in its track and speed, "
        "so they disagree on where the heaviest rain will fall."
    ),
    REAL_CASE: Message(
        "Six WRF members against NCEP's Stage IV analysis or rain gauges, for the 24 hours to 12 UTC on "
        "1 January 2010. Data from the Developmental Testbed Center's MET repository (Apache-2.0)."
    ),
}


_REGIONS = (
    Message("north"),
    Message("centre"),
    Message("south"),
    Message("east"),
    Message("Southern Taiwan"),
    Message("Oregon-California coast"),
)


def region_title(name: str, case_title: str) -> str:
    """A sample's region in the reader's language. The names in a user's own case stay as they were written."""
    if any(title.template == case_title for title in TITLES.values()):
        return next((str(region) for region in _REGIONS if region.template == name), name)
    return name


def sample_cases() -> dict[str, Path]:
    """The case file of each bundled sample, by id."""
    installed = _ROOT / "verifcore_samples"
    folder = installed if installed.is_dir() else _ROOT / "sample_data"
    return {name: folder / name / "case.toml" for name in TITLES if name != REAL_CASE}
