"""Downloading a city with all that goes with it. The test outside runs the server."""

import os
from unittest import mock

from helpers import HOME, dock, messages, press, project, wait


def test_a_city_comes_with_its_counts_roads_and_water():
    tab = dock().draw_tab
    address = (HOME / "census address").read_text()
    mirror = {"DISTRICTER_TIGER_URL": address, "DISTRICTER_CACHE": str(HOME / "own cache")}
    with mock.patch.dict(os.environ, mirror, no_proxy="127.0.0.1"):
        tab.download_button.click()
        wait(tab.download.isVisible)
        tab.download.state.setText("RI")
        tab.download.counties.setText("Doña Ana")
        tab.download.place.setText("Midville")
        press(tab.download.ok_button)
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    assert [(layer.name(), layer.featureCount()) for layer in layers] == [
        ("Midville roads", 2),
        ("Midville water", 2),
        ("Midville blocks", 4),
    ], messages()
    assert tab.blocks.layer.currentLayer() is layers[-1]
    assert sum(block["P0010001"] for block in layers[-1].getFeatures()) == 58
    assert "Took Midville city" in messages()
