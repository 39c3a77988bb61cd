"""The editing model, without a window."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from districter import read_plan
from districter.errors import InputError
from districter.plan.colours import district_colours, has_clash
from districter.plan.editing.changes import Changes
from districter.plan.editing.diagnosis import diagnose
from districter.plan.editing.editor import Editor
from districter.plan.editing.live_verdict import live_verdict
from districter.plan.editing.numbering import number_after
from districter.plan.editing.project import Project
from districter.plan.measures import compactness
from districter.plan.plan import Plan, numbered
from tests.support import grid, uneven_grid


def state(editor):
    setup = editor.setup
    links = setup.blocks.links.tolist()
    return (
        editor.labels.tolist(),
        setup.names,
        setup.colours,
        setup.locked,
        setup.seats,
        (links, setup.pins),
    )


def assert_totals_are_fresh(editor):
    plan, tally, blocks = editor.plan, editor.tally, editor.setup.blocks
    sums = blocks.table[["POP", "OLD"]].groupby(plan.labels).agg(["sum", "size"])
    sums = sums.reindex(range(-1, plan.k), fill_value=0)
    assert [tally.unassigned_blocks, *tally.blocks] == list(sums["POP", "size"])
    assert [tally.unassigned_people, *tally.population] == list(sums["POP", "sum"].round(6))
    assert list(tally.column("OLD")) == list(sums["OLD", "sum"][1:])
    np.testing.assert_allclose(tally.perimeter, compactness.perimeters(plan), atol=1e-7)
    lived_in = np.isfinite(tally.centres[:, 0])
    np.testing.assert_allclose(
        tally.centres[lived_in], compactness.centres(plan)[lived_in], atol=1e-6
    )


def edit_at_random(editor, random):
    size, district = len(editor.labels), int(random.integers(editor.k))

    def stroke():
        for _ in range(random.integers(1, 4)):
            start = random.integers(size)
            patch = (start + random.integers(0, 90, random.choice([1, 40, 200]))) % size
            editor.paint(patch, int(random.integers(-1, editor.k)))
            assert_totals_are_fresh(editor)
        editor.end_stroke()

    def run():
        k = int(random.integers(1, 14))
        labels = random.integers(-1, k, size)
        editor.start_over("Draw", Plan(editor.setup.blocks, labels, numbered(k)))

    def flood():
        editor.paint(np.arange(size), district)
        editor.end_stroke()

    edits = [
        *[stroke] * 5,
        run,
        flood,
        editor.add_district,
        editor.recolour,
        lambda: editor.set_pins((*editor.setup.pins, (int(random.integers(size)), district))),
        lambda: editor.remove_district(district),
        lambda: editor.lock([district], random.random() < 0.6),
        lambda: editor.rename(district, f"n{random.integers(9)}"),
        lambda: editor.set_seats(district, int(random.integers(1, 3))),
        lambda: editor.add_link(*random.integers(size, size=2).tolist()),
    ]
    with suppress(InputError):
        edits[random.integers(len(edits))]()


@pytest.mark.parametrize("seed", range(8))
def test_after_any_edits_and_undos_the_totals_equal_a_fresh_count(seed):
    random, size = np.random.default_rng(seed), 40 * 36
    people = random.integers(0, 50, size) * (0.37 if seed % 2 else 1)
    editor = Editor.blank("", grid(40, 36, people, OLD=random.integers(0, 9, size)), 4)
    states, place = [state(editor)], 0
    for _ in range(60):
        action = random.choice(["edit", "undo", "redo"], p=[0.6, 0.25, 0.15])
        if action == "edit":
            edit_at_random(editor, random)
            if len(editor.history.done) > place:
                states[place + 1 :], place = [state(editor)], place + 1
        else:
            getattr(editor, action)()
            place = int(np.clip(place + (1 if action == "redo" else -1), 0, len(states) - 1))
        assert state(editor) == states[place]
        assert_totals_are_fresh(editor)


def test_names_must_differ_and_links_must_be_new():
    editor = Editor.blank("", grid(3, 3), 2)
    editor.add_link(0, 8)
    for refused in (
        lambda: editor.rename(0, " 2 "),
        lambda: editor.rename(0, ""),
        lambda: editor.add_link(0, 1),
        lambda: editor.add_link(8, 0),
    ):
        with pytest.raises(InputError):
            refused()
    assert len(editor.history.done) == 1


def test_colours_differ_between_neighbours_and_stay_put_until_asked():
    blocks = grid(12, 12)
    row, column = np.divmod(np.arange(144), 12)
    plan = Plan(blocks, row // 2 * 6 + column // 2, numbered(36))
    colours = pd.Series(district_colours(plan)).to_numpy()[plan.labels]
    cut = plan.labels[blocks.borders.a] != plan.labels[blocks.borders.b]
    assert (colours[blocks.borders.a] != colours[blocks.borders.b])[cut].all()

    editor = Editor("", plan)
    before = editor.setup.colours
    editor.paint(np.flatnonzero(column % 2 == 0), 0)
    editor.end_stroke()
    assert editor.setup.colours == before
    assert diagnose(editor.plan, before).has_clash
    editor.recolour()
    assert not has_clash(editor.plan, editor.setup.colours)


def test_a_district_new_to_the_map_avoids_its_neighbours_colour():
    editor = Editor.blank("", grid(4, 1), 12)
    colours = editor.setup.colours
    twin = colours.index(colours[0], 1)
    for block, district in enumerate((0, twin)):
        editor.paint(np.array([block]), district)
        editor.end_stroke()
    assert colours[0] == editor.setup.colours[0] != editor.setup.colours[twin]


def test_an_enclosed_district_is_pointed_out_but_is_no_fault():
    blocks = grid(3, 3, [1, 1, 1, 1, 8, 1, 1, 1, 1])
    editor = Editor("", Plan(blocks, (np.arange(9) == 4).astype(int), ("Ring", "Core")))
    found = diagnose(editor.plan)
    assert [problem.text for problem in found.problems] == ["District Core lies inside Ring"]
    assert live_verdict(editor, found).headline == "Balanced and contiguous"
    assert live_verdict(editor, None).headline == "Balanced"


def test_an_imported_plan_is_kept_once_whatever_the_first_edit():
    blocks = grid(4, 1, W=["a", "a", "b", "b"])
    editor = Editor("W", read_plan(blocks, "W"), is_imported=True)
    project = Project(blocks, [editor])
    editor.set_tolerance(0.05)
    editor.lock([0])
    assert project.editors == [editor]
    editor.rename(1, "c")
    editor.undo()
    editor.paint(np.array([3]), -1)
    assert [one.title for one in project.editors] == ["W", "W revised"]
    assert (project.baseline.setup.names, list(project.baseline.labels)) == (
        ("a", "b"),
        [0, 0, 1, 1],
    )
    assert project.editor is editor


def test_the_running_count_of_moved_people_is_that_of_a_fresh_comparison():
    random, blocks = np.random.default_rng(0), uneven_grid(12, 0)
    start = Plan(blocks, np.arange(144) // 48, ("1", "2", "3"))
    editor = Editor("new", replace(start, labels=2 - start.labels))
    changes = Changes(editor, Editor("old", start))
    editor.observers.append(lambda _, moved: changes.follow(moved))
    for _ in range(12):
        editor.paint(random.integers(0, 144, 4), int(random.integers(-1, 3)))
        moved = (editor.labels >= 0) & (editor.labels != 2 - start.labels)
        assert (changes.people, changes.blocks) == (blocks.population[moved].sum(), moved.sum())


def test_a_new_plan_is_numbered_after_an_old_one():
    blocks = grid(6, 1, OLD=[9, 9, 9, 2, 2, 2])
    editor = Editor("new", Plan(blocks, np.array([0, 0, 1, 2, 2, 2]), ("a", "b", "c")), [0])
    number_after(editor, read_plan(blocks, "OLD"))
    assert editor.plan.assignment.tolist() == ["9", "9", "1", "2", "2", "2"]
    assert (editor.setup.names, editor.setup.locked) == (("1", "2", "9"), {2})
