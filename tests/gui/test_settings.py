"""What the window remembers between runs, and the threads that work for it."""

import os
import sys
import threading
from pathlib import Path

import pytest
from PyQt5.QtCore import QByteArray, QSettings

from districter.gui.jobs import Job
from districter.gui.memory import Memory
from districter.gui.settings import Settings


@pytest.mark.parametrize("names", [[], ["a, b.zip"], ["one.shp", "två.gpkg"]])
def test_recent_files_written_by_qt_itself_are_read(tmp_path, names):
    released = QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat)
    released.setValue("recent", names)
    released.sync()
    (tmp_path / "later").mkdir()  # a copy, which Qt has to parse
    (tmp_path / "later/window.ini").write_bytes((tmp_path / "window.ini").read_bytes())
    assert Memory(tmp_path / "later").recent == list(map(Path, names))


def test_a_change_is_known_at_once_and_written_by_another_thread(tmp_path, monkeypatch):
    is_free, threads, write = threading.Event(), [], Settings._write

    def slowly(*given):
        threads.append(threading.current_thread())
        is_free.wait(10)
        write(*given)

    monkeypatch.setattr(Settings, "_write", slowly)
    settings = Settings(path := tmp_path / "window.ini")
    settings.put("base_map/kind", "first")
    settings.put("base_map/kind", "last")
    settings.put("geometry", QByteArray(b"\0\1"))
    assert settings.get("base_map/kind") == "last"
    assert not path.exists()
    is_free.set()
    settings.wait()
    assert threading.main_thread() not in threads
    (copy := tmp_path / "copy.ini").write_bytes(path.read_bytes())
    assert Settings(copy).get("base_map/kind") == "last"
    assert Settings(copy).get("geometry") == QByteArray(b"\0\1")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a niceness for each thread")
def test_a_job_gives_way_to_the_window(qtbot):
    before, heard = os.nice(0), []
    Job(lambda _: os.nice(0), heard.append, heard.append)
    qtbot.waitUntil(lambda: bool(heard))
    assert heard[0] > before or before == 19
    assert os.nice(0) == before
