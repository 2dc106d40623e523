"""What can be known of a product."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from verifcore.i18n import Caution, Message

Traits = Mapping[str, str]
WHOLE_RUN = math.inf
"""The bucket of totals that never start again."""
DAY_FROM_ITS_TIME = Message("each record covers the day that starts at its time.")
PERIODS_DROPPED = Message("the conversion dropped the records' periods, so their values were examined.")


@dataclass(frozen=True, eq=False)
class Product:
    name: str | Message
    meaning: Message
    source: str
    """Where the producer states it."""
    signs: tuple[Traits, ...]
    """Any one of these tells the product: for each trait, a pattern found in it. An absent trait is empty."""
    hours: float | None = None
    """The length of each record."""
    starts_after: float | None = None
    """Hours from a record's time to the start of its period. None: the time is the end."""
    zone_hours: Callable[[Traits], float] | None = None
    """How far the file's clock is ahead of UTC."""
    period: Callable[[Traits], tuple[datetime, datetime]] | None = None
    """For a file of one record."""
    run: Callable[[Traits], datetime] | None = None
    bucket_hours: float | None = None
    """The records are totals that start again after this long. The row is passed over if the values deny it."""
    maybe_total: bool = False
    """The records are totals or intervals, and only their values can tell."""
    bounds_are_steps: bool = False
    """The bounds of a day are the times of its first and last step, and so lie one step too close."""
    units: str | None = None
    """Used where the file states none."""
    true_units: str | None = None
    """Used whatever the file states."""
    missing: tuple[float, ...] = ()
    implied: Mapping[str, Traits] = field(default_factory=dict)
    """Attributes that the product leaves out, by variable."""
    doubt: Caution | None = None
    refused: bool = False
