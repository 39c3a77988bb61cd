"""The window's own settings, in an INI file."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from PyQt5.QtCore import QSettings

# Qt waits for the disk at each change, which takes half a second after a state has been cached.
_DISK = ThreadPoolExecutor(1)


class Settings:
    """Read once, and written in order by another thread."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._values = _DISK.submit(self._read).result()

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def get(self, key: str, default: Any = None) -> Any:
        value = self._values.get(key)
        return default if value is None else value

    def put(self, key: str, value: object) -> None:
        self._values[key] = value
        _DISK.submit(self._write, key, value)

    def wait(self) -> None:
        """Until every change is on the disk."""
        _DISK.submit(lambda: None).result()

    def _file(self) -> QSettings:
        return QSettings(str(self._path), QSettings.Format.IniFormat)

    def _read(self) -> dict[str, Any]:
        file = self._file()
        return {key: file.value(key) for key in file.allKeys()}

    def _write(self, key: str, value: object) -> None:
        file = self._file()
        file.setValue(key, value)
        file.sync()
