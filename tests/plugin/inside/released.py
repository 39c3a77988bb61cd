"""For tests/released: what a release offers in Processing, and a project as it saves one."""

from helpers import (
    HOME,
    assign,
    assignment,
    checked,
    column,
    dock,
    fill_in,
    grid,
    lock,
    marked,
    messages,
    people_in,
    people_shown,
    plan_after,
    press,
    project,
    settle,
)
from qgis.core import QgsApplication, QgsSettings

SAVED = HOME / "saved/wards.qgz"
ROWS = ("111233", "111233", "111233", "122233", "222232", "222222")  # from the south
WARDS = {f"0{y}0{x}": ROWS[y][x] for x in range(6) for y in range(6)}
PEOPLE = {"1": 100, "2": 170, "3": 90}


def describe_the_algorithms():
    algorithms = QgsApplication.processingRegistry().providerById("districter").algorithms()
    facts = [f"{one.id()}: {fact}" for one in algorithms for fact in _facts_of(one)]
    (HOME / "processing.txt").write_text("\n".join(facts), encoding="utf-8")


def _facts_of(algorithm):
    yield "is an algorithm"
    for one in algorithm.parameterDefinitions():
        name, default = one.name(), one.defaultValue()
        yield f"takes {name} as {one.type()}"
        if default is not None:
            yield f"{name} defaults to {default!r}"
        elif not one.flags() & one.Flag.FlagOptional:
            yield f"needs {name}"
        if hasattr(one, "allowMultiple") and one.allowMultiple():
            yield f"{name} may be several"
        if one.type() == "source":
            yield from (f"{name} may have geometry type {int(kind)}" for kind in one.dataTypes())
        if one.type() == "enum":
            for place, value in enumerate(one.options()):
                yield f"{name} may be {value}" + ("" if one.usesStaticStrings() else f" as {place}")
    for one in algorithm.outputDefinitions():
        yield f"gives {one.name()} as {one.type()}"


def save_a_project():
    """Drawn with every rule that lasts, then edited by hand, locked and given a tolerance."""
    for setting in ("anonymize_new_projects", "anonymize_saved_projects"):
        QgsSettings().setValue(f"projects/{setting}", True, QgsSettings.Section.Core)
    project.clear()
    SAVED.parent.mkdir()
    source = grid(name="Town", PRECINCT=lambda x, y: f"{x // 3}{y // 3}")
    assert project.write(str(SAVED))
    tab = fill_in(source, 3)
    tab.blocks.queen.setChecked(True)
    tab.choices["objective"].setCurrentText("median")
    tab.rules.seats.setText("1,2,1")
    tab.rules.keep_whole[0].setCurrentText("PRECINCT")
    tab.rules.pins.setPlainText("0000=1\n0005=3\n0500=2")
    tab.rules.apart.setPlainText("0101\n0404")
    plan = plan_after(tab.draw_button)
    for name in PEOPLE:  # the same plan, whatever this release has drawn
        own = ", ".join(f"'{block}'" for block, district in WARDS.items() if district == name)
        assign(plan, f'"GEOID" IN ({own})', name)
    press(dock().plan_tab.save_button)
    lock("3")
    dock().plan_tab.tolerance.setValue(2.5)
    checked()
    assert assignment(plan.blocks) == WARDS
    project.removeMapLayer(source)
    assert project.write()
    project.clear()
    settle()


def reopen_the_project():
    assert project.read(str(SAVED))
    settle()
    tab = dock().plan_tab
    plan = tab.plan
    assert tab.plans.currentText() == "Town, 3 districts"
    assert assignment(plan.blocks) == WARDS
    assert people_shown() == PEOPLE
    assert people_in(plan.districts, "population") == PEOPLE
    assert (tab.tolerance.value(), plan.locked()) == (2.5, ["3"])
    assert column("Seats") == {"1": "1", "2": "2", "3": "1"}
    assert column("Deviation") == {"1": "+10", "2": "-5", "3": "+0"}
    shown = {c.label(): c.symbol().color().name() for c in plan.blocks.renderer().categories()}
    assert all(plan.colour(name).lower() == shown[name] for name in PEOPLE)
    assign(plan, "\"GEOID\" = '0303'", "3")
    assert "District 3 is locked" in messages()
    return plan


def rebalance_by_the_saved_rules():
    from districter_qgis.plans.requests import rebalance_request

    plan, tab = reopen_the_project(), dock().plan_tab
    engine = dock().session.setting.require()
    words = rebalance_request(plan, engine, {}).described(engine).split()
    rules = "--queen --objective=median --keep-whole=PRECINCT --pin=0000=1 --pin=0005=3 "
    rules += "--pin=0500=2 --apart=0101 --apart=0404 --tolerance=2.5% --seats=1,2,1 --lock=3"
    assert set(rules.split()) <= set(words)

    assign(plan, "\"GEOID\" = '0202'", "2")
    assign(plan, "\"GEOID\" IN ('0400', '0500')", "1")  # against a pin
    assert marked(plan, "Pinned") == {"0000", "0005", "0500"}
    checked()
    assert plan.record.figures["Splits of PRECINCT"] == "4"
    press(tab.rebalance_button)
    after = assignment(plan.blocks)
    assert people_shown() == {"1": 90, "2": 180, "3": 90}, messages()
    assert (after["0000"], after["0500"]) == ("1", "2")
    assert after["0101"] != after["0404"]
    assert all(after[block] == "3" for block, district in WARDS.items() if district == "3")
