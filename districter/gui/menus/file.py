"""The File menu."""

from functools import partial

from districter.drawing.options import DrawOptions
from districter.drawing.rules.places import locate
from districter.geo.names import counted
from districter.gui.dialogs.export_dialogs import SystemDialog
from districter.gui.exports import EXPORTS
from districter.gui.icons import icon
from districter.gui.memory import TABLES
from districter.gui.workspace import Workspace
from districter.plan.editing.pins import Pins
from districter.plan.plan import districts_named
from districter.progress import Progress
from districter.reading.rules import read_rules

TITLE = "&File"
ENTRIES = (
    "open RECENT update sample fetch - save save_as - import import_column import_pins EXPORT "
    "print - close quit"
)
SUBMENUS = {
    "RECENT": ("Open &recent", ""),
    "EXPORT": (
        "&Export",
        " ".join(f"export_{what}" for what in EXPORTS) + " - export_view - output_crs",
    ),
}


def add_commands(window: Workspace) -> None:
    session, opener, document = window.session, window.opener, window.document
    idle = partial(window.commands.add, when=lambda: not session.job)
    add = partial(window.commands.add, when=lambda: session.is_open and not session.job)
    idle("open", "&Open…", opener.choose, keys="Ctrl+O", icon=icon("open"))
    hint = "Open the blocks with the present districts, and change those as little as needed."
    idle("update", "&Update the plan in force…", window.updater.start, hint=hint)
    add("import_pins", "Import &pins…", partial(_import_pins, window))
    idle("sample", "Try the sa&mple county", opener.open_sample)
    idle("fetch", "&Download Census blocks…", opener.fetch)
    add("save", "&Save", document.save, keys="Ctrl+S", icon=icon("save"))
    add("save_as", "Save &as…", document.save_as, keys="Ctrl+Shift+S")
    add("import", "&Import a plan…", window.importer.choose_file, keys="Ctrl+I")
    add("import_column", "Import a plan from a co&lumn…", window.importer.choose_column)
    for what, kind in EXPORTS.items():
        add(
            f"export_{what}",
            f"{kind.title} ({', '.join(kind.kinds)})…",
            partial(window.exporter.export, what),
            when=partial(window.exporter.can_export, what),
            keys="Ctrl+E" if what == "districts" else "",
        )
    add("export_view", "This vie&w (.png, .jpg)…", window.exporter.export_view)
    add("output_crs", "Coordinate s&ystem of layers…", lambda: SystemDialog(window, session).ask())
    can_print = partial(window.exporter.can_export, "book")
    add("print", "Print the map boo&k…", window.exporter.print_book, when=can_print, keys="Ctrl+P")
    add("close", "&Close", document.close, keys="Ctrl+W")
    window.commands.add("quit", "&Quit", window.close, keys="Ctrl+Q")


def _import_pins(window: Workspace) -> None:
    session = window.session
    if not (path := window.memory.ask_open(window, "Import pins", f"Block assignments ({TABLES})")):
        return
    editor, plan = session.editor, session.editor.plan

    def work(progress: Progress) -> Pins:
        asked = DrawOptions(plan.k, pin_file=str(path))
        pins = read_rules(plan.blocks, asked, plan, progress)[0].pins
        places, names = zip(*pins, strict=True)
        districts = districts_named(plan, names, "pin to")
        return tuple(zip(locate(plan.blocks, places).tolist(), districts, strict=True))

    def take(pins: Pins) -> None:
        editor.set_pins(tuple((dict(editor.setup.pins) | dict(pins)).items()))
        session.protected.add(path)
        session.said.emit(f"Pinned {counted(len(pins), 'block')}.")

    session.run("Importing", work, take)
