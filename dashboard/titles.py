"""The title of a page of scores, with the line that says when and where they were counted."""

import xarray as xr

from dashboard import ui
from verifcore import results
from verifcore.i18n import _


def result_title(title: object, result: xr.Dataset, *details: object) -> None:
    """The `details` follow the period and the lead times."""
    leads = results.leads_of(result)
    when = (results.period_of(result), leads and _("lead {leads} h", leads=leads))
    ui.title(title, *when, *details, synthetic=bool(result.attrs["synthetic"]))
