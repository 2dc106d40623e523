import pytest

from dashboard.warming import warm_up


@pytest.fixture(scope="session", autouse=True)
def warmed_up():
    """Or the first page starts a thread that reads NetCDF while a test writes some, which crashes the library."""
    warm_up().join()


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """Each AppTest would look through all installed packages for components, and the page uses only its own."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)
