import json
import os
from dataclasses import dataclass

import pytest

from districter.cli.main import main
from districter.reading import blocks as reader
from districter.reading import cache
from districter.reading.blocks import read_blocks
from districter.reading.sample import sample_path
from plugin.build_zip import build
from tests.plugin.harness import Qgis
from tests.support import DATA, missing

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def pytest_xdist_auto_num_workers(config):
    """Workers repay their start only for the whole suite, and each may need 2 GB."""
    if config.option.file_or_dir or config.option.keyword or config.option.lf:
        return 0
    return min(os.cpu_count() or 1, 4)


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    os.environ["DISTRICTER_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def data():
    """The folder of real public data."""
    if not DATA.is_dir():
        missing(f"no real data in {DATA}; set DISTRICTER_DATA")
    return DATA


@pytest.fixture(scope="session")
def sample():
    return read_blocks(sample_path())


@pytest.fixture(scope="session")
def providence(data):
    return read_blocks(data / "blocks/providence.zip")


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    return build(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="session")
def qgis(plugin_zip, tmp_path_factory):
    """QGIS with the zip installed in an empty profile. All its paths have spaces and accents."""
    with Qgis(tmp_path_factory.mktemp("qgis") / "Zoë São Tomé", plugin_zip) as running:
        yield running


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def reads(tmp_path, monkeypatch):
    """Caches even small files, and lists each time that one is really read."""
    monkeypatch.setenv("DISTRICTER_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "SMALLEST", 0)
    seen, load = [], reader._load
    monkeypatch.setattr(reader, "_load", lambda *given: seen.append(1) or load(*given))
    return seen
