"""The `districter` command: its sub-commands, and how every one of them ends."""

import atexit
import gc
import os
import pkgutil
import sys
from importlib import import_module
from typing import NoReturn

import click

from districter import __version__
from districter.cli import commands
from districter.cli.source import refuse_second_values
from districter.cli.windows_runtime import load_runtime
from districter.errors import Cancelled, InputError

BAD_INPUT, INTERRUPTED = 2, 130


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="districter")
def districter() -> None:
    """Turn census blocks into contiguous, compact districts of equal population.

    Try it: districter draw --sample -k 7 -o map.png
    """
    if sys.platform == "win32":
        load_runtime()


for module in pkgutil.iter_modules(commands.__path__):
    command = getattr(import_module(f"{commands.__name__}.{module.name}"), module.name)
    refuse_second_values(command)
    districter.add_command(command)


def main(arguments: list[str] | None = None) -> NoReturn:
    if arguments is None:  # the process is ours
        _start_quickly()
    for stream in (sys.stdout, sys.stderr):  # a legacy console must not fail on a name or on km²
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        sys.exit(districter.main(arguments, "districter", standalone_mode=False))
    except click.exceptions.NoArgsIsHelpError as error:
        _stop(error.format_message(), BAD_INPUT)
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "districter"
        _stop(f"Error: {error.format_message().rstrip('.')}; see '{command} --help'.", BAD_INPUT)
    except InputError as error:
        _stop(f"Error: {error}", BAD_INPUT)
    except MemoryError:
        _stop("Error: There is not enough memory; close other programs or use less data.", 1)
    except (click.Abort, KeyboardInterrupt, Cancelled):
        click.echo("Stopped.", err=True)
        sys.stdout.flush()
        os._exit(INTERRUPTED)  # temporary files are gone; do not wait for a thread that compiles


def _start_quickly() -> None:
    """Spare a small job a quarter of its time, which would go to libraries' housekeeping."""
    # The libraries make 300,000 lasting objects, which the collector would search again and again,
    # and several times more on the way out.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    # No work here is a large product of matrices, and idle BLAS threads spin on the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def _stop(message: str, status: int) -> NoReturn:
    click.echo(message, err=True)
    sys.exit(status)
