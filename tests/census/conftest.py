"""Every test here talks to its own servers on the loopback address, and to no other."""

import pytest

from tests.census import bureau


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    return bureau.all_files(tmp_path_factory.mktemp("tiger"))


@pytest.fixture(autouse=True)
def server(files, monkeypatch, tmp_path):
    with bureau.as_the_census(files, monkeypatch, tmp_path / "cache") as server:
        yield server
