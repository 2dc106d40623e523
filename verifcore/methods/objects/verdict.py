"""What went wrong, in two or three sentences. docs/diagnosis.md gives the rules by which they are chosen."""

import numpy as np
import xarray as xr

from verifcore.base.number_text import hundredths, km_text, score_text
from verifcore.i18n import Caution, Message
from verifcore.methods.objects.main_object import MainObjects, main_objects

ABOUT_RIGHT_PERCENT = 10
FEWEST_DAYS = 5
_BY_CHANCE = 0.01
_LEAST_AGREEMENT = 2 / 3


def verdict(result: xr.Dataset, model: str) -> list[Message]:
    """For a result with the method `objects`, of one case or a season. Cautions follow the sentences."""
    main, event = main_objects(result, model), result.attrs["event"]
    if result.sizes["case"] == 1 or (main.outcome == "gauges").all():
        return _of_case(main, event)
    return _of_season(main, event, result.variables["valid"].values.astype("datetime64[D]"))


def too_far(east_km: float, north_km: float) -> Message:
    """To the nearest of eight points of the compass."""
    km = km_text(np.hypot(east_km, north_km))
    return (
        Message("{km} km too far north", km=km),
        Message("{km} km too far north-east", km=km),
        Message("{km} km too far east", km=km),
        Message("{km} km too far south-east", km=km),
        Message("{km} km too far south", km=km),
        Message("{km} km too far south-west", km=km),
        Message("{km} km too far west", km=km),
        Message("{km} km too far north-west", km=km),
    )[round(np.degrees(np.arctan2(east_km, north_km)) / 45) % 8]


def _gauges_only() -> Message:
    return Message(
        "Gauges alone do not show the shape of the rain, so its place and pattern cannot be judged. "
        "Use gridded observations, or give a radius within which the gauges are gridded."
    )


def _rain(main: MainObjects, event: str) -> Message:
    amount = np.fmax.reduce(main["threshold"])
    if event == ">=":
        return Message("{amount:g} mm or more", amount=amount)
    return Message("more than {amount:g} mm", amount=amount)


def _of_case(main: MainObjects, event: str) -> list[Message]:
    outcome, rain = main.outcome[0], _rain(main, event)
    if outcome == "gauges":
        return [_gauges_only()]
    if outcome == "not scored":
        return []
    if outcome == "dry":
        said = [
            Message(
                "No rain area of {rain} was observed or forecast, so there is nothing to compare.", rain=rain
            )
        ]
    elif outcome == "not observed":
        said = [Message("A rain area of {rain} was forecast, but none was observed.", rain=rain)]
    elif outcome == "not forecast":
        said = [Message("A rain area of {rain} was observed, but none was forecast.", rain=rain)]
    elif outcome == "unmatched":
        said = [
            Message(
                "No forecast rain area of {rain} is near enough and alike enough to match the main observed one, "
                "so no shift is given.",
                rain=rain,
            )
        ]
    else:
        said = _of_match(main, rain)
    if any(main[f"{side}_events"][0] and not main[f"{side}_count"][0] for side in ("observed", "forecast")):
        said.append(
            Caution(
                "Some cells have such rain, but too few to outlast the smoothing. A smaller radius would keep them.",
                setting="object_radius",
            )
        )
    if main["cut"][0] == 1:
        said.append(
            Caution(
                "A coast, a gap or the domain's edge cuts this rain. Only the part inside is compared, "
                "so its true shift and amount may differ."
            )
        )
    return said


def _of_match(main: MainObjects, rain: Message) -> list[Message]:
    outcome, amount = main.outcome[0], _amount(_rain_ratios(main)[0])
    if outcome != "shifted":
        why = Message("Several shifts fit equally well, so no direction is given.")
        if outcome == "search limit":
            why = Message(
                "The best shift lies beyond the search limit of {km} km, so no direction is given.",
                km=km_text(main["reach_km"][0]),
            )
        return [
            Message("The main rain area of {rain} was forecast with {amount}.", rain=rain, amount=amount),
            why,
        ]
    if not (main["cra_dx"][0] or main["cra_dy"][0]):
        first = Message(
            "The main rain area of {rain} was forecast with {amount}, and no shift makes it fit better.",
            rain=rain,
            amount=amount,
        )
        return [first, *_shares(main)]
    first = Message(
        "The main rain area of {rain} was forecast {too_far}, with {amount}.",
        rain=rain,
        too_far=too_far(*main.shifts_km[0]),
        amount=amount,
    )
    return [first, *_hindsight(main["ts"][0], main["hindsight_ts"][0]), *_shares(main)]


def _rain_ratios(main: MainObjects) -> np.ndarray:
    forecast, observed = (main[f"{side}_mean"] * main[f"{side}_area"] for side in ("forecast", "observed"))
    # Smoothing can make an object of cells that are themselves dry.
    return np.maximum(forecast, 1e-9) / np.maximum(observed, 1e-9)


def _amount(times: float) -> Message:
    percent = round(100 * (times - 1))
    if abs(percent) <= ABOUT_RIGHT_PERCENT:
        return Message("about the right amount of rain")
    if percent >= 100:
        return Message("{times:.1f} times the observed rain", times=times)
    if percent > 0:
        return Message("{percent}% too much rain", percent=percent)
    if percent > -100:
        return Message("{percent}% too little rain", percent=-percent)
    return Message("almost none of the observed rain")


def _hindsight(issued: float, moved: float) -> list[Message]:
    if np.isnan(issued + moved):
        return []
    scores = {"moved": score_text(moved), "issued": score_text(issued)}
    if hundredths(moved) > hundredths(issued):
        return [
            Message(
                "Moved back with hindsight, the forecast would have a TS of {moved}, not {issued}.", **scores
            )
        ]
    return [
        Message("Moving the whole forecast back does not raise its TS: {moved}, against {issued}.", **scores)
    ]


def _shares(main: MainObjects) -> list[Message]:
    exact = 100 * np.array(list(main.shares.values()))
    if np.isnan(exact).any():
        return []
    shown = np.floor(exact).astype(int)  # The largest remainders are rounded up, so that the three make 100.
    shown[np.argsort(shown - exact)[: 100 - shown.sum()]] += 1
    place, amount, pattern = shown.tolist()
    return [
        Message(
            "Of the squared error in that rain, {place}% comes from place, {amount}% from amount and {pattern}% from pattern.",
            place=place,
            amount=amount,
            pattern=pattern,
        )
    ]


def _of_season(main: MainObjects, event: str, days: np.ndarray) -> list[Message]:
    clear, rain = main.outcome == "shifted", _rain(main, event)
    if not clear.any():
        return [
            Message(
                "In none of the {total} cases does the main rain area of {rain} have a match with a clear shift.",
                total=clear.size,
                rain=rain,
            )
        ]
    first = Message(
        "In {count} of {total} cases the main rain area of {rain} has a match with a clear shift; "
        "in the median, it was forecast with {amount}.",
        count=clear.sum(),
        total=clear.size,
        rain=rain,
        amount=_amount(np.median(_rain_ratios(main)[clear])),
    )
    said = [first, _direction(main.shifts_km[clear], days[clear]), *_shares(main)]
    if cut := int((main["cut"][clear] == 1).sum()):
        said.append(
            Caution(
                "In {count} of these cases a coast, a gap or the domain's edge cuts the rain, "
                "so its true shift and amount may differ.",
                count=cut,
            )
        )
    return said


def _direction(shifts: np.ndarray, days: np.ndarray) -> Message:
    """Rayleigh's test on the directions. The cases of one day share their weather, so they count as one."""
    lengths, typical = np.hypot(*shifts.T), np.median(shifts, axis=0)
    day = np.unique(days, return_inverse=True)[1]
    if day.max() + 1 < FEWEST_DAYS:
        return Message(
            "The median shift is {km} km long. Fewer than {days} days cannot show whether its direction is systematic.",
            km=km_text(np.median(lengths)),
            days=FEWEST_DAYS,
        )
    pointing = shifts / np.where(lengths > 0, lengths, 1)[:, None]
    resultant = (pointing / np.bincount(day)[day, None]).sum(axis=0)
    agreeing = int((pointing @ typical > 1e-3 * np.hypot(*typical)).sum())
    if (
        np.exp(-(resultant @ resultant) / (day.max() + 1)) < _BY_CHANCE
        and agreeing >= _LEAST_AGREEMENT * day.size
    ):
        return Message(
            "The displacement is systematic: in the median the rain is {too_far}, and {count} of these cases err to that side.",
            too_far=too_far(*typical),
            count=agreeing,
        )
    return Message(
        "The median shift is {km} km long, and these cases do not establish a systematic direction.",
        km=km_text(np.median(lengths)),
    )
