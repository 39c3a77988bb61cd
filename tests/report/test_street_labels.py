import numpy as np
import pytest
import shapely
from shapely import affinity

from districter.report.label_boxes import Label
from districter.report.street_labels import Streets

HEIGHT = 10


def measure(text):
    return 6.0 * len(text)


def streets(**lines):
    return Streets(np.array(list(lines.values())), np.array(list(lines), object))


def line(*points):
    return shapely.LineString(points)


def outline(label):
    x, y, across, up = label.x, label.y, label.width / 2, label.height / 2
    return affinity.rotate(shapely.box(x - across, y - up, x + across, y + up), label.angle)


def tangle(seed, count=400):
    rng = np.random.default_rng(seed)
    heading = rng.uniform(0, 7, (count, 1)) + rng.normal(0, 0.15, (count, 8)).cumsum(axis=1)
    steps = np.stack([np.cos(heading), np.sin(heading)], 2) * rng.uniform(2, 40, (count, 1, 1))
    lines = shapely.linestrings(rng.uniform(0, 1000, (count, 1, 2)) + steps.cumsum(axis=1))
    return {f"Street {number}": one for number, one in enumerate(lines)}


@pytest.mark.parametrize("ends", [[(0, 0), (200, 200)], [(200, 200), (0, 0)]])
def test_a_name_lies_upright_in_the_middle_of_its_line(ends):
    (label,) = streets(Main=line(*ends)).place((0, 0, 200, 200), 1, measure, HEIGHT)
    assert label.text == "Main"
    assert label[1:] == pytest.approx((100, 100, 45, 24, 10))


@pytest.mark.parametrize(("seed", "scale"), [(0, 0.6), (1, 1), (2, 2), (3, 5)])
def test_names_follow_their_lines_in_view_and_never_touch(seed, scale):
    lines, bounds = tangle(seed), (100, 200, 900, 800)
    taken = Label("", 500, 500, 30, 200, 100)
    labels = streets(**lines).place(bounds, scale, measure, HEIGHT, [taken])
    boxes = np.array([outline(label) for label in (*labels, taken)])
    assert len(labels) > 20
    assert shapely.intersects(boxes[:, None].copy(), boxes).sum() == len(boxes)
    assert shapely.box(*bounds).contains(boxes).all()
    for label, box in zip(labels, boxes, strict=False):
        assert abs(label.angle) <= 90
        assert lines[label.text].intersection(box).length > 0.75 * label.width


def test_more_names_appear_on_zooming_in():
    town = streets(**tangle(4))
    counts = [
        len({label.text for label in town.place((0, 0, 1000, 1000), scale, measure, HEIGHT)})
        for scale in (0.1, 0.5, 1, 4)
    ]
    assert 0 == counts[0] < counts[1] < counts[2] < counts[3]


def test_a_long_straight_street_is_named_at_any_zoom():
    town = streets(Main=line((0, 0), (1e4, 0)))
    for side in (1e4, 10, 1e-3):
        labels = town.place((7000, -side, 7000 + side, side), 200 / side, measure, HEIGHT)
        assert [label.text for label in labels] == ["Main"]


def test_pieces_too_short_for_their_name_are_joined():
    pieces = np.array([line((x, 0), (x + 5, 0)) for x in range(0, 100, 5)])
    for name, count in (("Long Avenue", 1), ("", 0)):
        town = Streets(pieces, np.full(len(pieces), name, object))
        assert len(town.place((0, -50, 100, 50), 1, measure, HEIGHT)) == count


def test_no_name_cuts_across_a_hairpin():
    town = streets(Hairpin=line((0, 0), (25, 0), (25, 2), (0, 2)))
    assert town.place((-99, -99, 99, 99), 1, measure, HEIGHT) == []


def test_only_streets_that_the_border_follows_are_named_beside_it():
    town = streets(
        Along=line((0, 1), (900, 1)),
        Across=line((150, -400), (150, 400)),
        Parallel=line((0, 30), (900, 30)),
    )
    border = line((100, 0), (200, 0))
    where = {"border": border, "reach": 5, "avoid": border}
    (label,) = town.place((0, -400, 900, 400), 1, measure, HEIGHT, **where)
    assert (label.text, label.x) == ("Along", pytest.approx(150))
    assert 0 < outline(label).distance(border) < HEIGHT / 2
    ((name, middle, length),) = town.followed(border, 5)
    assert (name, *middle, length) == pytest.approx(("Along", 150, 1, 95))
    assert town.followed(line((0, -200), (90, -200)), 5) == []
