"""`districter menu`."""

import sys

import click


@click.command()
@click.option("--remove", is_flag=True, help="Take it out again.")
def menu(remove: bool) -> None:
    """Put Districter in the system's menu, and let it open project files.

    This is for the current user, and needs no administrator.
    """
    from districter.gui.display import require_qt

    require_qt()

    from districter.gui.desktop import entry, linux, macos, windows

    systems = {"win32": (windows, "the Start menu"), "darwin": (macos, "your Applications folder")}
    system, place = systems.get(sys.platform, (linux, "the menu of applications"))
    with entry.explained():
        if remove:
            system.remove()
            click.echo(f"Districter is no longer in {place}.")
        else:
            notes = system.add(entry.launcher())
            click.echo("\n".join([f"Districter is in {place}.", *notes]))
