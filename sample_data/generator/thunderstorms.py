"""Afternoon storms that break out where the sea breeze climbs the foothills."""

import numpy as np
from numpy.random import RandomState

from .landscape import Landscape, landscape
from .texture import bell, coarsened, patchiness

END = np.datetime64("2021-07-22T12")
_SEED = 722
_STORMS = 15
_SPACING_KM = 24
_MISPLACED_KM = 17
_DRIFT = np.array([0.45, 0.9])


def thunderstorms() -> tuple[Landscape, dict[str, np.ndarray]]:
    land = landscape(2, -170, -230, 170, 230)
    random = RandomState(_SEED)
    places = _birthplaces(land, random)
    peaks = random.uniform(12, 60, _STORMS)
    angles = random.uniform(0, 2 * np.pi, _STORMS)
    errors = _MISPLACED_KM * random.uniform(0.6, 1.4, _STORMS) * np.array([np.cos(angles), np.sin(angles)])
    observed = _storm_rain(land, random, places, peaks)
    sharp = _storm_rain(land, random, places + errors.T, peaks * random.uniform(0.8, 1.2, _STORMS))
    # The blurred forecast knows nothing more: it is the sharp one, spread out and made wetter as a hedge.
    blurred = np.maximum(1.8 * coarsened(sharp, 13 / land.step) - 0.5, 0)
    return land, {"observed": observed, "sharp": sharp, "blurred": blurred}


def _birthplaces(land: Landscape, random: RandomState) -> np.ndarray:
    lift = land.upslope((1, -0.3)) + 0.04 * land.upslope((-1, 0.3))
    chance = land.taiwan * lift * bell(land.height - 0.5, 0.6)
    places = []
    for _ in range(_STORMS):
        cell = random.choice(chance.size, p=chance.ravel() / chance.sum())
        x, y = land.x.flat[cell], land.y.flat[cell]
        places.append((x, y))
        chance *= np.hypot(land.x - x, land.y - y) > _SPACING_KM  # A storm uses up the warm air around it.
    return np.array(places)


def _storm_rain(land: Landscape, random: RandomState, places: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """Each storm is a chain of cells, each born on the outflow of the last."""
    x, y = (axis + 1.8 * land.noise(random, 30) for axis in (land.x, land.y))
    cores = np.zeros(x.shape)
    for place, peak in zip(places, peaks, strict=True):
        chain = np.cumsum(random.normal(2.2 * _DRIFT, 3.6, (round(peak / 5), 2)), axis=0)
        for centre in place + chain - chain.mean(axis=0):
            distance = np.hypot(x - centre[0], y - centre[1])
            cores += peak * random.uniform(0.2, 0.7) * bell(distance, random.uniform(1.6, 3.6))
    anvils = 0.35 * coarsened(cores, 8 / land.step) * patchiness(land.noise(random, 40), 0.7)
    return np.maximum((cores + anvils) * patchiness(land.noise(random, 20), 0.3) - 0.4, 0)
