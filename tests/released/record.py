"""Keep what a release offers and saves: `PYTHON -m tests.released.record CHECKOUT`.

CHECKOUT is the release's source, and PYTHON that of an environment in which it is installed.
Needs QGIS. Run it once for each release; a snapshot is never edited.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def record(checkout, scratch):
    sys.path.insert(0, str(checkout))
    import districter

    sys.path.pop(0)  # the survey is this checkout's, and what it looks at is the release's
    assert Path(districter.__file__).is_relative_to(checkout)
    from tests.plugin.harness import Qgis
    from tests.released import facts
    from tests.released.survey import SURVEYS

    snapshot = scratch / "snapshot"
    snapshot.mkdir()
    os.environ["DISTRICTER_CACHE"] = str(scratch / "cache")
    for name, survey in SURVEYS.items():
        (scratch / name).mkdir()
        facts.write(snapshot / f"{name}.txt", survey(scratch / name))
    build = [sys.executable, checkout / "plugin/build_zip.py", scratch]
    with Qgis(scratch / "qgis", subprocess.check_output(build, text=True).strip()) as qgis:
        qgis.run("released.describe_the_algorithms")
        qgis.run("released.save_a_project")
    facts.write(snapshot / "processing.txt", facts.read(qgis.home / "processing.txt"))
    for name in ("wards.qgz", "Town, 3 districts.gpkg"):
        shutil.copy(qgis.home / "saved" / name, snapshot)
    shutil.copytree(snapshot, facts.HERE / districter.__version__)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        record(Path(sys.argv[1]).resolve(), Path(folder))
