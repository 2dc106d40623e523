"""A slow typhoon leaves northern Taiwan while the monsoon feeds its southern side, as with Morakot."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import RandomState

from .landscape import Landscape, landscape, to_km
from .texture import Vector, bell, coarsened, patchiness, ramp, swept

END = np.datetime64("2009-08-09T00")
MEMBERS = 10
_HOURS = 24
_TRACK = to_km([121.3, 121.0, 120.7, 120.5, 120.3], [24.3, 24.9, 25.2, 25.4, 25.8])
# Spiral bands: bearing (degrees anticlockwise from east) where each crosses the 200 km circle,
# the radius (km) at which it is strongest, its length (km) and its rain rate (mm/h).
_BANDS = [(320, 220, 130, 9), (35, 420, 130, 7), (110, 230, 110, 7), (235, 300, 110, 4)]
_PITCH = np.tan(np.radians(22))


@dataclass(frozen=True)
class Storm:
    """One run of the recipe. The defaults are the truth, and a forecast gets some of them wrong."""

    seed: int
    track_error: tuple[float, float] = (0, 0)  # km east and north by the end; half of it at the start
    strength: float = 1
    band_turn: float = 0  # degrees
    monsoon: float = 1
    monsoon_shift: float = 0  # km north
    rain_shadow: float = 1
    texture: float = 1
    speed: float = 1  # along the track


OBSERVED = Storm(seed=20090808)
GOOD = Storm(11, (-35, 25), strength=0.92, band_turn=14, monsoon=0.83, monsoon_shift=8, rain_shadow=0.7)
COARSE = replace(GOOD, seed=12, track_error=(55, 45), band_turn=-20, monsoon=0.8, texture=0.5)


def typhoon() -> tuple[Landscape, dict[str, np.ndarray]]:
    land = landscape(4, -700, -620, 800, 580)
    return land, {
        "observed": _day_of_rain(land, OBSERVED),
        "good": _day_of_rain(land, GOOD),
        "coarse": coarsened(_day_of_rain(land.smoothed(18), COARSE), 13 / land.step),
    }


def ensemble(land: Landscape, members: int) -> np.ndarray:
    """Members that share some of the good forecast's errors, and each have a track and a speed of their own."""
    random = RandomState(2009)
    storms = []
    for seed in range(101, 101 + members):
        east, north, speed, turn = random.standard_normal(4)
        track = (-15 + 55 * east, 10 + 55 * north)
        # The monsoon line follows the storm.
        shift = 0.45 * track[1] + 20 * speed
        storms.append(
            Storm(seed, track, 0.95, 12 * turn, 0.9, shift, rain_shadow=0.85, speed=1 + 0.35 * speed)
        )
    return np.array([_day_of_rain(land, storm) for storm in storms])


def _along(track: np.ndarray, progress: float, speed: float) -> float:
    ahead = (speed - 1) * progress * (track[-1] - track[0])
    return np.interp(progress, np.linspace(0, 1, track.size), track) + ahead


def _day_of_rain(land: Landscape, storm: Storm) -> np.ndarray:
    random = RandomState(storm.seed)
    lasting, wobble = land.noise(random, 160), land.noise(random, 500, slope=5)
    total = np.zeros(land.x.shape)
    for progress in np.linspace(0, 1, _HOURS):
        east, north = (
            place - _along(track, progress, storm.speed) - error * (1 + progress) / 2
            for place, track, error in zip((land.x, land.y), _TRACK, storm.track_error, strict=True)
        )
        radius, bearing = np.hypot(east, north) + 1, np.arctan2(north, east)
        across = land.y - _monsoon_axis(land.x, storm, progress) + 9 * wobble
        wind = _wind(radius, bearing, across, storm)
        speed = np.hypot(*wind)
        heading = (wind[0] / speed, wind[1] / speed)

        turn = np.radians(storm.band_turn + 12 * (progress - 0.5))
        rate = storm.strength * _vortex_rain(radius * (1 + 0.04 * wobble), bearing - turn)
        rate += storm.monsoon * _monsoon_rain(land.x, across)
        cells = patchiness(land.noise(random, 60, slope=2.8), 1.25 * storm.texture)
        # Weak rain evaporates on its way down, which leaves ragged edges and dry air between the bands.
        rate = np.maximum(rate * cells * patchiness(lasting, 0.25 * storm.texture) - 1.1, 0)
        rate = swept(rate, heading, 4)

        moisture = bell(radius, 380) * (0.25 + storm.monsoon * bell(across, 85))
        rate += 24 * moisture * land.upslope(wind) * patchiness(lasting, 0.12) * np.sqrt(cells)
        total += rate * np.exp(-storm.rain_shadow * (land.shelter(heading) / 0.5) ** 1.5)
    return total


def _monsoon_axis(x: np.ndarray, storm: Storm, progress: float) -> np.ndarray:
    """Where the south-westerlies meet the typhoon's own flow: an arc through southern Taiwan."""
    return -95 + 46 * progress + storm.monsoon_shift + np.maximum(x + 90, 0) ** 2 / 1100


def _wind(radius: np.ndarray, bearing: np.ndarray, across: np.ndarray, storm: Storm) -> Vector:
    """In m/s: a broad vortex with some inflow, and the monsoon to the south of it."""
    speed = storm.strength * 26 * np.minimum(radius / 130, np.sqrt(130 / radius))
    towards = bearing + np.pi / 2 + np.radians(12)
    monsoon = storm.monsoon * ramp(-across, 90)
    return speed * np.cos(towards) + 8 * monsoon, speed * np.sin(towards) + 7 * monsoon


def _vortex_rain(radius: np.ndarray, bearing: np.ndarray) -> np.ndarray:
    """In mm/h: a wide, broken eyewall, a shield of lighter rain, and logarithmic spirals."""
    southern = 1 - 0.55 * np.sin(bearing)
    rate = southern * (2.6 * bell(radius - 85, 28) + 1.3 * bell(radius - 130, 150))
    spiral = bearing + np.log(radius / 200) / _PITCH
    for start, strongest, length, peak in _BANDS:
        turns = (spiral - np.radians(start)) / (2 * np.pi)
        angle = 2 * np.pi * (turns - np.rint(turns))
        rate += peak * bell(radius * angle * _PITCH, 7 + radius / 35) * bell(radius - strongest, length)
    return rate * ramp(radius - 45, 20)


def _monsoon_rain(x: np.ndarray, across: np.ndarray) -> np.ndarray:
    """In mm/h: a narrow convective line, and a shield that trails off to the south-west."""
    line = 13 * bell(across, 30) * bell(x + 70, 105)
    return line + 3.2 * bell(across + 50 - 0.45 * np.minimum(x, 0), 85) * bell(x + 140, 220)
