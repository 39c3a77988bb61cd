from tests.census import bureau


def test_a_city_is_downloaded_in_qgis(qgis, tmp_path):
    with bureau.serving(bureau.all_files(tmp_path)) as server:
        (qgis.home / "census address").write_text(server.url)
        qgis.run("downloading.test_a_city_comes_with_its_counts_roads_and_water")
