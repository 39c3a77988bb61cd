"""Keeping a project's downloaded files with it, since a cache is not handed on or backed up."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from districter.reading.cache import cache_folder
from districter.writing.safe_write import staged


def copy_downloads(files: Iterable[Path], folder: Path) -> list[str]:
    """Those of `files` that are in the cache, unless `folder` has the name. Returns the new names.

    A project seeks a file beside itself once it is not in its place.
    """
    cache, copied = cache_folder().resolve(), []
    for file in files:
        copy = folder / file.name
        if file.resolve().parent == cache and file.is_file() and not os.path.lexists(copy):
            with staged(copy) as temporary:
                try:
                    os.link(
                        file, temporary
                    )  # instant, and the cache never rewrites a file in place
                except OSError:
                    shutil.copyfile(file, temporary)
            copied.append(file.name)
    return copied
