"""The Sites menu."""

from dataclasses import replace

import numpy as np

from districter.errors import present
from districter.gui.exporting import EXPORTS
from districter.gui.workspace import Workspace
from districter.siting.result import Siting

TITLE = "&Sites"
ENTRIES = "choose_sites unserved edit_sites"


def add_commands(window: Workspace) -> None:
    session, add = window.session, window.commands.add

    def shown() -> Siting | None:
        return session.siting if session.shows_sites and not session.job else None

    def choose() -> None:
        if session.shows_sites:
            window.solving.choose_sites(window.site_form)
        else:  # the options come first
            session.show_sites(True)

    def show_unserved() -> None:
        session.sought.emit(np.flatnonzero(present(session.siting).unserved), "Unserved")

    def edit() -> None:
        session.receive(
            "Copy catchments", replace(present(session.siting).plan, method=None), "Catchments"
        )

    add("choose_sites", "&Choose sites", choose, lambda: session.is_open and not session.job)
    add(
        *("unserved", "Show the &unserved", show_unserved),
        when=lambda: (siting := shown()) and siting.unserved.any(),
    )
    add("edit_sites", "&Edit as a plan", edit, shown, hint="Copy the catchments to the plans.")

    def offer_exports() -> None:
        for what, kind in EXPORTS.items():
            window.commands[f"export_{what}"].setVisible(kind.of_sites == session.shows_sites)

    session.mode_changed.connect(offer_exports)
    offer_exports()
