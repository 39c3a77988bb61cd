"""The File menu."""

from functools import partial

from districter.gui.exporting import EXPORTS
from districter.gui.icons import icon
from districter.gui.workspace import Workspace

TITLE = "&File"
ENTRIES = "open RECENT sample fetch - save save_as - import import_column EXPORT - close quit"
SUBMENUS = {
    "RECENT": ("Open &recent", ""),
    "EXPORT": ("&Export", " ".join(f"export_{what}" for what in EXPORTS)),
}


def add_commands(window: Workspace) -> None:
    session, opener, document = window.session, window.opener, window.document
    idle = partial(window.commands.add, when=lambda: not session.job)
    add = partial(window.commands.add, when=lambda: session.is_open and not session.job)
    idle("open", "&Open…", opener.choose, keys="Ctrl+O", icon=icon("open"))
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
    add("close", "&Close", document.close, keys="Ctrl+W")
    window.commands.add("quit", "&Quit", window.close, keys="Ctrl+Q")
