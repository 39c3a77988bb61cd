"""GDAL writing in a process of its own, which runs this file and reads Arrow's batches from a pipe.

pyogrio holds Python's lock while GDAL writes, and for a whole second while it indexes a state.
Apart, it stops no window, and uses a second core.
"""

import json
import os
import subprocess  # nosec B404
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyogrio
from pyogrio.errors import DataLayerError


def write_arrow(schema: pa.Schema, batches: Iterable[pa.RecordBatch], **options: Any) -> None:
    """As `pyogrio.write_arrow`, whose `options` must here be plain JSON."""
    if not Path(sys.executable or "").name.lower().startswith("python"):  # inside QGIS, say
        _write_here(schema, batches, options)
        return
    # The command is this Python and this file; the user's names go through the pipe.
    with subprocess.Popen(  # nosec B603
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as writer:
        try:
            described = schema.with_metadata({"options": json.dumps(options)})
            # The pipe breaks when GDAL gives up, and then it says why.
            with suppress(OSError), pa.ipc.new_stream(writer.stdin, described) as stream:
                for batch in batches:
                    stream.write_batch(batch)
        except BaseException:
            writer.kill()
            writer.communicate()
            raise
        said = writer.communicate()[0].decode(errors="replace")
    if writer.returncode:
        raise DataLayerError(said or f"GDAL stopped with status {writer.returncode}")


def _write_here(
    schema: pa.Schema, batches: Iterable[pa.RecordBatch], options: dict[str, Any]
) -> None:
    failures = list[BaseException]()

    def guarded() -> Iterable[pa.RecordBatch]:
        try:
            yield from batches
        except BaseException as error:  # GDAL would pass on only its text
            failures.append(error)

    pyogrio.write_arrow(pa.RecordBatchReader.from_batches(schema, guarded()), **options)
    if failures:
        raise failures[0]


if __name__ == "__main__":
    try:
        given = pa.ipc.open_stream(sys.stdin.buffer)
        _write_here(given.schema, given, json.loads(given.schema.metadata[b"options"]))
    except Exception as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
        sys.exit(1)
