"""What the window remembers between runs, and its dialogs for choosing files."""

from pathlib import Path

from PyQt5.QtWidgets import QFileDialog, QWidget

from districter.gui.settings import Settings

MOST_RECENT = 8
VECTORS = (
    "*.shp *.zip *.gpkg *.geojson *.geojsonl *.json *.topojson *.parquet *.gdbtable *.fgb *.kml "
    "*.kmz *.tab *.mif"
)
TABLES = "*.csv *.txt *.tsv *.gz *.xlsx *.xls *.ods *.dbf *.json *.pl *.zip"


class Memory:
    def __init__(self, home: Path) -> None:
        self.settings = Settings(home / "window.ini")

    @property
    def recent(self) -> list[Path]:
        names = self.settings.get("recent", [])
        return [Path(name) for name in (names if isinstance(names, list) else [names]) if name]

    def remember(self, path: Path) -> None:
        self.settings.put("folder", str(path.parent))
        self._set_recent([path, *(other for other in self.recent if other != path)])

    def forget(self, path: Path) -> None:
        self._set_recent([other for other in self.recent if other != path])

    def ask_open(self, parent: QWidget, title: str, kinds: str) -> Path | None:
        """`kinds` is a file dialog's filter, such as "Tables (*.csv *.xlsx)"."""
        dialog = QFileDialog(parent, title, self._folder, f"{kinds};;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        return self._ask(dialog)

    def ask_save(
        self, parent: QWidget, title: str, stem: str, kinds: dict[str, str]
    ) -> Path | None:
        """`kinds` names each suffix. A name typed without one gets that of the chosen kind."""
        filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
        dialog = QFileDialog(parent, title, self._folder, ";;".join(filters))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(next(iter(kinds)))
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
        dialog.selectFile("".join(c if c.isalnum() or c in " -_" else "_" for c in stem))
        path = self._ask(dialog)
        if path and path.suffix.lower() not in kinds:  # "Plan 2.5" has no suffix
            path = path.with_name(path.name + filters[dialog.selectedNameFilter()])
            if path.exists():  # the dialog has not asked whether to replace this one
                return self.ask_save(parent, title, path.stem, kinds)
        return path

    @property
    def _folder(self) -> str:
        return str(self.settings.get("folder", ""))

    def _ask(self, dialog: QFileDialog) -> Path | None:
        accepted = dialog.exec()
        dialog.deleteLater()
        if not accepted:
            return None
        path = Path(dialog.selectedFiles()[0])
        self.settings.put("folder", str(path.parent))
        return path

    def _set_recent(self, paths: list[Path]) -> None:
        self.settings.put("recent", [str(path) for path in paths[:MOST_RECENT]])
