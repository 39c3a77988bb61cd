import numpy as np
import pytest
from PyQt5.QtWidgets import QApplication, QDialog

from districter.gui.window import Window
from districter.reading.options import Reading
from tests.gui.driver import COLUMNS, ROWS, User
from tests.support import grid_table


@pytest.fixture
def start(qtbot, tmp_path):
    """Opens windows that share one memory, as runs of the program do."""
    windows = []

    def new():
        windows.append(window := Window(tmp_path / "home"))
        window.resize(1366, 768)
        window.show()
        qtbot.waitExposed(window)
        return User(window)

    yield new
    unexpected = [w for w in QApplication.topLevelWidgets() if isinstance(w, QDialog)]
    unexpected = [getattr(w, "text", w.windowTitle)() for w in unexpected if w.isVisible()]
    for window in windows:
        window.document.forget()
        window.close()
        window.deleteLater()
    assert not unexpected


@pytest.fixture
def town(tmp_path):
    """10 × 6 squares of 10 people. A tract is two rows, and the west half is the older one."""
    row, column = np.divmod(np.arange(COLUMNS * ROWS), COLUMNS)
    table = grid_table(
        COLUMNS,
        ROWS,
        10,
        OLD=np.where(column < 5, 6, 2),
        YOUNG=np.where(column < 5, 4, 8),
        WARD=np.where(row < 3, "South", "North"),
    )
    table["GEOID"] = [
        f"44007{r // 2:06d}{r % 2 + 1}{c:03d}" for r, c in zip(row, column, strict=True)
    ]
    table.to_file(path := tmp_path / "town.gpkg")
    return path


@pytest.fixture
def user(start, town):
    """At a window with the town open, and a blank plan of five districts."""
    user = start()
    user.window.opener.open_given(Reading((str(town),)), None, None)
    user.settle()
    return user
