"""A project's reference layers, as they are saved."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

from districter.project.file import read_project, write_project
from districter.project.references import ReferenceLayer, layers_in

SAVED = Path(__file__).parent / "saved"


@pytest.mark.parametrize("where", ["layers", "", "left behind"])
def test_the_layer_of_version_1_is_kept_and_found_again(tmp_path, where):
    old, new = tmp_path / "old", tmp_path / "elsewhere/new"
    roads = (old / "layers" if where == "left behind" else new / where) / "roads.gpkg"
    for folder in (new, roads.parent):
        folder.mkdir(parents=True, exist_ok=True)
    roads.touch()
    shutil.copy(SAVED / "blocks.geojson", new)
    content = json.loads(gzip.decompress((SAVED / "version_1.districter").read_bytes()))
    content["blocks"]["saved_in"] = old.as_posix()
    content["settings"] |= {
        "reference": str(old / "layers/roads.gpkg"),
        "reference_layer": "main",
        "show_reference": False,
    }
    (path := new / "work.districter").write_bytes(gzip.compress(json.dumps(content).encode()))
    for _ in range(2):
        saved = read_project(path)
        assert layers_in(saved.settings) == [ReferenceLayer(str(roads), "main", shown=False)]
        assert "reference" not in saved.settings
        write_project(path, saved)
    (entry,) = json.loads(gzip.decompress(path.read_bytes()))["settings"]["references"]
    assert not Path(entry["path"]).is_absolute()


def test_settings_of_the_wrong_type_count_as_not_given():
    entries = [3, {}, {"path": 1}, {"path": "a.zip", "label": 2, "colour": "red", "shown": "x"}]
    assert layers_in({"references": entries}) == [ReferenceLayer("a.zip")]
    assert layers_in({"references": "a.zip", "reference": ""}) == []
