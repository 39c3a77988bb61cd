"""The zip, and whether its code suits the versions of QGIS that cannot run here."""

import ast
import configparser
import json
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

from districter import __version__
from plugin.build_zip import PACKAGE, build
from tests.support import ROOT, missing

SOURCES = sorted(PACKAGE.rglob("*.py"))
SYSTEM_PYTHON = "/usr/bin/python3"


def test_the_zip_suits_the_plugin_repository(plugin_zip, tmp_path):
    with zipfile.ZipFile(plugin_zip) as archive:
        names = archive.namelist()
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("districter_qgis/metadata.txt").decode())
    assert {name.split("/")[0] for name in names} == {"districter_qgis"}
    assert not [name for name in names if re.search(r"__pycache__|/\.|\.(so|pyc|nb[ic])$", name)]
    assert plugin_zip.stat().st_size < 25e6
    general = metadata["general"]
    assert general["version"] == __version__
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert build(tmp_path).read_bytes() == plugin_zip.read_bytes()


def test_the_zip_carries_all_that_the_engine_is_built_from(plugin_zip):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    needed = [project["project"]["readme"], "districter/cli/main.py"]
    needed += project["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    with zipfile.ZipFile(plugin_zip) as archive:
        assert {f"districter_qgis/engine_source/{n}" for n in needed} <= set(archive.namelist())


def test_the_code_is_python_3_9_and_needs_only_qgis():
    imported = set()
    for source in SOURCES:
        text = source.read_text(encoding="utf-8")
        assert not re.search(r"shell=True|\beval\(|pickle|strict=", text), source
        for node in ast.walk(ast.parse(text, feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names == {"qgis", "osgeo"}  # GDAL comes with every QGIS


def lacking_in_qt6(*files):
    probe = [SYSTEM_PYTHON, "-c", "import PyQt6.QtWidgets, qgis"]
    if not shutil.which(SYSTEM_PYTHON) or subprocess.run(probe, capture_output=True).returncode:
        missing("the system's Python lacks QGIS or PyQt6")
    script = Path(__file__).with_name("qt6_names.py")
    return json.loads(subprocess.check_output([SYSTEM_PYTHON, script, *files]))


def test_every_qt_name_exists_in_pyqt6():
    assert lacking_in_qt6(*SOURCES) == []


def test_that_check_finds_the_habits_of_qt5(tmp_path):
    old = tmp_path / "old.py"
    old.write_text(
        "from qgis.PyQt.QtCore import Qt, QRegExp\ndialog.exec_()\nalign = Qt.AlignRight\n"
    )
    assert lacking_in_qt6(old) == ["Qt.AlignRight", "exec_()", "qgis.PyQt.QtCore.QRegExp"]
