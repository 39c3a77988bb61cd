import zipfile

import pytest

from districter.errors import InputError
from districter.reading import limits
from districter.reading.tables.pl94171 import is_pl94171, read_pl94171


@pytest.fixture
def folder(data, tmp_path):
    with zipfile.ZipFile(data / "tables/ri2018_pl.zip") as archive:
        archive.extractall(tmp_path / "pl")
    return tmp_path / "pl"


def test_the_prototype_files(data):
    table = read_pl94171(data / "tables/ri2018_pl.zip").set_index("GEOID20")
    assert (len(table), table["P0010001"].sum()) == (569, 29_225)
    last = table.loc["440070006002028"]
    assert list(last[["P0010001", "P0030001", "H0010001"]]) == [15, 1, 19]
    assert list(last[["COUNTYNAME", "PLACE", "VTD"]]) == [
        "Providence County",
        "4459000",
        "44007442879",
    ]
    assert list(last[["INTPTLAT", "INTPTLON"]]) == ["+41.8028387", "-071.4100848"]
    # The tables add up only if every cell has its right name.
    assert table["P0030001"].equals(table["P0040002"] + table["P0040003"])
    assert table["P0010001"].equals(table["P0020002"] + table["P0020003"])
    assert table["P0050001"].equals(table["P0050002"] + table["P0050007"])


def test_zip_folder_and_single_file_agree(data, folder, monkeypatch):
    zipped = read_pl94171(data / "tables/ri2018_pl.zip")
    monkeypatch.setattr(limits, "CHUNK", 50_000)
    for path in (folder, next(folder.glob("rigeo*")), next(folder.glob("ri00002*"))):
        assert is_pl94171(path)
        assert read_pl94171(path).equals(zipped)
    assert not any(map(is_pl94171, [data / "blocks/denver.zip", folder.parent, folder / "no.zip"]))


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("ri00002*", None, "without its segment 2"),
        ("rigeo*", None, "without its geoheader"),
        ("ri00002*", lambda text: text[: text.rindex(b"PLST")], "cut short"),
        ("ri00001*", lambda text: text.replace(b"|7295|15|", b"|7295|16|"), "does not belong"),
        ("ri00001*", lambda text: text.replace(b"|7295|15|", b"|7295||"), "damaged"),
        ("rigeo*", lambda text: text.replace(b"|", b" "), "earlier censuses"),
    ],
)
def test_a_broken_set_is_refused(folder, part, change, message):
    file = next(folder.glob(part))
    if change:
        file.write_bytes(change(file.read_bytes()))
    else:
        file.unlink()
    with pytest.raises(InputError, match=message):
        read_pl94171(folder)
