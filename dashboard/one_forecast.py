"""What the pages about one forecast in one period begin with: its result, its title, and a threshold."""

import xarray as xr
from streamlit.delta_generator import DeltaGenerator

from dashboard import controls, player
from dashboard.cases.choose import case_control
from dashboard.cases.loaded import Loaded
from dashboard.controls import Choices
from dashboard.titles import result_title
from verifcore.export.names import domain_title
from verifcore.i18n import _
from verifcore.results.captions import points_scored
from verifcore.results.cases import counting_title
from verifcore.results.sentences import Point


def begin(*, offices: bool = False) -> tuple[Choices, xr.Dataset] | None:
    """None while there is no case to show."""
    loaded = case_control()
    if loaded is None:
        return None
    head = player.head()
    chosen = controls.sidebar(loaded, head, one_forecast=True, offices=offices)
    chosen, result = controls.scored(chosen, Loaded.result)
    title(head, chosen, result)
    return chosen, result


def title(head: DeltaGenerator, chosen: Choices, result: xr.Dataset, *, of_all: bool = False) -> None:
    """With the result's warnings below it. Unless the page is `of_all` forecasts, it names the chosen one of several."""
    model = "" if of_all or len(chosen.loaded.case.models) == 1 else _("forecast: {name}", name=chosen.model)
    details = (
        model,
        domain_title(result, chosen.domain_title),
        points_scored(result),
        counting_title(result),
    )
    with head:
        result_title(chosen.loaded.title, result, *details)
    controls.warnings(chosen, result)


def threshold_slider(chosen: Choices, result: xr.Dataset, default: float | None = None) -> Point:
    """It starts from `default`, or else from the case's own choice."""
    about = _("The maps, the table and the reading are for this threshold.")
    amount = controls.focus(result, chosen.settings.updated(focus=default), about, followed=True)
    return Point(result, chosen.model, amount)
