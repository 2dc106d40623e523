"""Deciding from the values whether records are totals, so that totals are never added up as separate periods."""

from dataclasses import replace

from verifcore.base.facts import Fact
from verifcore.fields.buildup import Buildup
from verifcore.fields.records import Buckets, Record, in_buckets
from verifcore.i18n import Caution, Message
from verifcore.read.products.product import WHOLE_RUN

# Bits of evidence that raise a suspicion, and that settle the matter. The more the files say, the more it takes.
_CALLED_TOTALS = (0.1, 8)
_UNSTATED = (4, 15)
_STATED = (12, 24)


def by_their_values(records: list[Record], buildup: Buildup, notes: list[Message]) -> list[Record]:
    """As totals where the evidence is overwhelming, marked as doubtful where it is strong, and else as they are."""
    buckets, first = buildup.likeliest(), records[0]
    if buckets is None:
        return (
            records if buildup.irregular_bits() < _STATED[1] else _doubted(records, Buckets(WHOLE_RUN), notes)
        )
    stated = first.start and first.end
    called = first.layer.maybe_total and not stated
    suspect, certain = _STATED if stated else _CALLED_TOTALS if called else _UNSTATED
    bits = buildup.bits(buckets)
    if bits < suspect:
        return records
    if first.units.per_hours is None and bits >= certain:
        notes.append(_read_as_totals(buckets, overruled=bool(stated)).stating(Fact.READ_AS_TOTALS))
        return in_buckets(records, buckets)
    if called and first.run and buckets.hours == WHOLE_RUN:
        notes.append(called_accumulated())
        return in_buckets(records, buckets)
    return _doubted(records, buckets, notes)


def _doubted(records: list[Record], buckets: Buckets, notes: list[Message]) -> list[Record]:
    doubt = _suspicion(buckets)
    notes.append(doubt)
    return [replace(each, doubt=doubt) for each in records]


def against_the_user(buildup: Buildup) -> list[Message]:
    """The user has stated a length, which stands, although the values look like totals."""
    buckets = buildup.likeliest()
    return [_suspicion(buckets)] if buckets and buildup.bits(buckets) >= _STATED[0] else []


def called_accumulated() -> Caution:
    return Caution(
        "The amounts are called accumulated, and were taken as totals since the start of the run. "
        "If each covers a fixed time, state its hours.",
        setting="record_hours",
    )


def _read_as_totals(buckets: Buckets, overruled: bool) -> Message:
    if buckets.hours == WHOLE_RUN:
        reading = Message("The amounts never fall, so they were read as totals since the start of the run.")
    else:
        reading = Message(
            "The amounts fall only every {hours:g} h, so they were read as totals that start again then.",
            hours=buckets.hours,
        )
    if not overruled:
        return reading
    return Caution(
        "{reading} The files' own periods were overruled. If those are right, say that these are not run totals.",
        reading=reading,
        setting="run_total",
    )


def _suspicion(buckets: Buckets) -> Caution:
    if buckets.hours == WHOLE_RUN:
        return Caution(
            "The amounts build up from one time to the next. Say whether they are totals since the start of the run.",
            setting="run_total",
        )
    return Caution(
        "The amounts build up and fall back every {hours:g} h. If they are totals, state the hours after which "
        "they start again; if not, say that they are not run totals.",
        hours=buckets.hours,
        setting="bucket_hours",
    )
