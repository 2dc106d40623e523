"""What a figure says about itself, so that it can be understood wherever it is pasted."""

import textwrap

from verifcore import results
from verifcore.export.names import one_line, text_width
from verifcore.i18n import _
from verifcore.paper.subject import Subject

_LONGEST_NAME = 36


def footer_lines(subject: Subject, room: int, *stated: object, period: object = None) -> list[str]:
    """The case, the event rule and what is `stated`, in lines of `room` Western letters."""
    about = [short(subject.heading, 80), period or subject.period, short(subject.domain, 80)]
    if not subject.compares:
        about.insert(1, short(subject.models[0]))
    rule = results.conventions(subject.result)[0]
    return _wrapped(" · ".join(map(str, about)), room) + _wrapped(" ".join(map(str, (rule, *stated))), room)


def focus_stated(subject: Subject) -> str:
    return _("The scores are for {amount:g} mm.", amount=subject.threshold)


def short(text: object, most: int = _LONGEST_NAME) -> str:
    """Users' text on one line. Long names tend to differ at their ends, so the middle goes."""
    line = one_line(text)
    if text_width(line) <= most:
        return line
    half = most * len(line) // text_width(line) // 2
    return f"{line[: half - 1]}…{line[-half:]}"


def _wrapped(text: str, room: int) -> list[str]:
    """Chinese is twice as wide and may break anywhere, so a filler follows each such letter while wrapping."""
    padded = "".join(letter + "\0" * (text_width(letter) - 1) for letter in text)
    return [line.replace("\0", "") for line in textwrap.wrap(padded, room)]
