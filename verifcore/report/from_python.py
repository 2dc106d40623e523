"""`verifcore.plot` and `verifcore.write_report`."""

import os
import warnings
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, Literal

import xarray as xr

from verifcore.base.files import write_bytes
from verifcore.base.values import one_of
from verifcore.errors import InputError, require, unknown_name
from verifcore.export.formats import misnamed
from verifcore.i18n import LANGUAGES, Message, _, closest_language, current_language, language
from verifcore.paper.files import font_caution, printed, require_libraries
from verifcore.paper.gallery import FIGURES, applicable
from verifcore.paper.subject import Subject
from verifcore.report.subjects import subject_of, with_fields
from verifcore.results.cases import families_of

_USUAL = ("thresholds", "maps", "outcomes", "fss", "performance", "leads", "dates")
_OF_THRESHOLDS = ("ts", "csi", "ets", "gss", "ets_c", "bias", "score", "scores")
_OF_FIELDS = (
    "maps",
    "outcomes",
    "members",
    "chance",
    "objects",
    "moved-back",
    "errors",
    "amounts",
    "quantiles",
)


def plot(
    result: xr.Dataset,
    kind: str = "thresholds",
    *,
    backend: Literal["matplotlib", "plotly"] = "matplotlib",
    model: str | None = None,
    focus: float | None = None,
    colours: str | None = None,
    area: str = "domain",
    title: str = "",
    lang: str | None = None,
) -> Any:
    """Draw one figure of a result.

    Parameters
    ----------
    result : xarray.Dataset
        What `verify` or `load_statistics` returned, or a selection from it. A selection of cases is pooled again.
        Of several domains the first is drawn; choose another with ``result.sel(domain=NAME)``.
    kind : str, default "thresholds"
        The name of a file that ``verifcore figures`` writes, such as ``"maps"``, ``"outcomes"``, ``"thresholds"``,
        ``"fss"``, ``"performance"``, ``"leads"`` or ``"dates"``. docs/diagnosis.md lists those of further methods,
        and docs/ensembles.md those of an ensemble.
    backend : {"matplotlib", "plotly"}
        Matplotlib draws for print, and needs the extra ``report``. Plotly's figures can be zoomed and hovered
        over, and need the extra ``dashboard``.
    model : str, optional
        Show this forecast alone. By default, several forecasts are compared.
    focus : float, optional
        For figures that show one threshold, that threshold in mm. The nearest scored one is taken.
    colours : {"minutes", "hourly", "light", "cwa", "typhoon", "safe"}, optional
        The rain colours of maps: up to 20, 100, 40, 300 or 1500 mm, or safe for colour-blind readers.
        By default they suit the length of the period and the amounts.
    area : {"domain", "model"}
        Whether maps show the verification domain or the whole model area.
    title : str, optional
        Replaces the case's title in the footer.
    lang : {"en", "zh-TW", "zh-CN"}, optional
        The language of the figure.

    Returns
    -------
    matplotlib.figure.Figure or plotly.graph_objects.Figure
        Either one shows in a notebook. Save the first with ``savefig`` and the second with ``write_html``.

    Raises
    ------
    InputError
        If the result has no such figure, or if maps are asked for and the fields cannot be read again.

    Notes
    -----
    A result holds no fields. It remembers where they were, and maps read one period again, so the files or
    arrays must not have changed. Saved statistics do not remember, and a pickled result remembers only files.

    Examples
    --------
    >>> import verifcore
    >>> result = verifcore.verify("sample:thunderstorms", thresholds=[1, 10, 25], windows=[1, 5])
    >>> figure = verifcore.plot(result, "thresholds")
    >>> [axes.get_title("left") for axes in figure.axes]
    ['(a) TS', '(b) ETS', '(c) ETS_c', '(d) Bias']
    >>> verifcore.plot(result, "fss", backend="plotly", focus=10).layout.yaxis.title.text
    'FSS (10 mm)'
    """
    with _speaking(lang):
        if kind not in list(FIGURES):
            raise _no_such_figure(str(kind))
        for_print = one_of("backend", backend, ("matplotlib", "plotly")) == "matplotlib"
        subject = _able_to_draw(kind, subject_of(result, model, focus, colours, area, title), result)
        if not for_print:
            plotly = require("plotly.graph_objects", "dashboard")
            from verifcore.paper.interactive import interactive

            return plotly.Figure(interactive(kind, subject))
        require_libraries()
        from verifcore.paper import sheet

        if caution := font_caution(subject):
            warnings.warn(str(caution), stacklevel=2)
        with sheet.drawing(subject):
            figure = printed(kind, subject)
            figure.draw_without_rendering()  # Ticks take their fonts from the settings under which they are made.
        return figure


def write_report(
    result: xr.Dataset,
    path: str | os.PathLike[str],
    *,
    model: str | None = None,
    focus: float | None = None,
    reference: str | None = None,
    colours: str | None = None,
    area: str = "domain",
    title: str = "",
    lang: str | None = None,
) -> Path:
    """Write the report of a result, as one HTML file that needs no network.

    It is the report of ``verifcore report``, and needs the extra ``report``. That of saved statistics has no maps.

    Parameters
    ----------
    result : xarray.Dataset
        What `verify` or `load_statistics` returned, or a selection from it. A selection of cases is pooled again.
    path : str or path
        The file to write. One that exists is replaced.
    model, focus, colours, area, title, lang
        As for `plot`.
    reference : str, optional
        The forecast against which the others are tested. By default it is the first.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Warns
    -----
    UserWarning
        If the files or arrays have gone or changed since they were scored. The report then has no maps.
        Also if the name ends like that of another format, such as ``.pdf``.

    Examples
    --------
    >>> import tempfile
    >>> import verifcore
    >>> result = verifcore.verify("sample:thunderstorms", thresholds=[10], windows=[1])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     report = verifcore.write_report(result, f"{folder}/storms.html", title="Afternoon storms")
    ...     "<title>Afternoon storms</title>" in report.read_text(encoding="utf-8")
    True
    """
    with _speaking(lang):
        require_libraries()
        from verifcore.report.document import report_html

        subject = subject_of(result, model, focus, colours, area, title, reference)
        try:
            subject = with_fields(subject, result) or subject
        except InputError as error:
            warnings.warn(_("The report has no maps. {problem}", problem=error.message), stacklevel=2)
        write_bytes(file := Path(path).expanduser(), report_html(subject).encode())
        for caution in misnamed(file, "html"):
            warnings.warn(str(caution), stacklevel=2)
        return file


def _speaking(lang: str | None) -> AbstractContextManager[None]:
    code = current_language() if lang is None else closest_language(str(lang))
    if code is None:
        raise unknown_name(str(lang), LANGUAGES, what=Message("value of {key}", key="lang"), setting="lang")
    return language(code)


def _no_such_figure(kind: str) -> InputError:
    if kind.lower() in _OF_THRESHOLDS:
        return InputError(
            "There is no figure “{name}”. TS, ETS, ETS_c and Bias are in the figure “thresholds”.",
            name=kind,
            setting="kind",
        )
    # A long list is cut short, so the figures that most results have come first.
    return unknown_name(kind, dict.fromkeys([*_USUAL, *FIGURES]), what=Message("figure"), setting="kind")


def _able_to_draw(kind: str, subject: Subject, result: xr.Dataset) -> Subject:
    """Files are opened only for a figure that the scores alone cannot give."""
    if FIGURES[kind].applies(subject):
        return subject
    opened = with_fields(subject, result)
    if opened and FIGURES[kind].applies(opened):
        return opened
    method = FIGURES[kind].method
    if method and method not in [family.name for family in families_of(subject.result)]:
        raise InputError(
            "The figure “{name}” needs the method {method}. Run verify again with it.",
            name=kind,
            method=method,
            setting="methods",
        )
    if opened is None and kind in _OF_FIELDS:
        raise InputError(
            "This result does not know where its fields are, so there are no maps. Saved statistics never do, "
            "nor does a pickled result of data in memory. Run verify on the forecasts and observations again."
        )
    raise InputError(
        "This result has nothing to draw as “{name}”. Its figures are: {choices}.",
        name=kind,
        choices=applicable(opened or subject),
        setting="kind",
    )
