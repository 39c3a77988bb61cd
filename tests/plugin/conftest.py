import pytest

from plugin.build_zip import build
from tests.plugin.harness import Qgis


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    return build(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="session")
def qgis(plugin_zip, data, tmp_path_factory):
    """QGIS with the zip installed in an empty profile. All its paths have spaces and accents."""
    with Qgis(tmp_path_factory.mktemp("qgis") / "Zoë São Tomé", plugin_zip, data) as running:
        yield running
