import pytest
import xarray as xr

from verifcore import load_case
from verifcore.case.region import resolve_domain
from verifcore.case.samples import sample_cases
from verifcore.export.names import domain_title
from verifcore.i18n import language


def title_of(domain, case_title):
    return domain_title(xr.Dataset(attrs={"domain": domain, "box": "", "title": case_title}))


@pytest.mark.parametrize("code", ["zh-TW", "zh-CN"])
def test_the_samples_regions_are_translated_and_a_users_are_not(code):
    cases = [load_case(path) for path in sample_cases().values()]
    with language(code):
        assert [name for case in cases for name in case.regions if title_of(name, case.title).isascii()] == []
        for case in cases:
            for name, region in case.regions.items():
                assert resolve_domain(title_of(name, case.title), case.regions, case.folder) == region
        assert title_of("north", "My case") == "north"
