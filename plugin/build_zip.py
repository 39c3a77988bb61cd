"""Build the zip that QGIS installs: `python plugin/build_zip.py [FOLDER]`, by default in dist/."""

import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "plugin/districter_qgis"
# What the engine is built from. As source, because the plugin repository refuses binaries.
ENGINE = ("pyproject.toml", "README.md", "districter", "sample_data/sample_county.zip")


def build(folder: Path) -> Path:
    source = (ROOT / "districter/__init__.py").read_text(encoding="utf-8")
    (version,) = re.findall(r'^__version__ = "(.+)"$', source, re.MULTILINE)
    members = {file.relative_to(PACKAGE).as_posix(): file.read_bytes() for file in _files(PACKAGE)}
    members["metadata.txt"] += f"version={version}\n".encode()
    for name in ENGINE:
        for file in _files(ROOT / name):
            members[f"engine_source/{file.relative_to(ROOT).as_posix()}"] = file.read_bytes()
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{PACKAGE.name}-{version}.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in sorted(members.items()):
            entry = zipfile.ZipInfo(f"{PACKAGE.name}/{name}")  # no date: same source, same zip
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path


def _files(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    for child in path.iterdir():
        if child.name != "__pycache__" and not child.name.startswith("."):
            yield from _files(child)


if __name__ == "__main__":
    print(build(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
