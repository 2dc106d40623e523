import pytest


@pytest.fixture(autouse=True)
def no_search_for_components(monkeypatch):
    """Each AppTest would look through all installed packages for components, and the page uses only its own."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)
