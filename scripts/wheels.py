"""Check that each supported system installs the libraries from wheels, with no compiler.

python scripts/wheels.py [SYSTEM ...]

pip and uv take a library's newest version even if it has no wheel. So for each system and Python
this resolves twice, with and without source packages, and wants the same answer. It asks the
package index, and needs uv (in the `test` extra).
"""

import os
import re
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import Requirement
from uv import find_uv_bin

ROOT = Path(__file__).resolve().parent.parent
PYTHONS = ("3.11", "3.12", "3.13", "3.14")


@dataclass(frozen=True)
class System:
    target: str  # in uv's words
    platform: str
    machine: str
    pythons: tuple[str, ...] = PYTHONS
    macos: int = 0

    def markers(self, python: str) -> dict[str, str]:
        kernel = f"Darwin Kernel Version {self.macos + 9}.0.0" if self.macos else ""
        return {
            "sys_platform": self.platform,
            "platform_machine": self.machine,
            "platform_version": kernel,
            "python_version": python,
        }


# docs/install.md lists the same.
SYSTEMS = {
    "windows": System("x86_64-pc-windows-msvc", "win32", "AMD64"),
    "macos-14-arm": System("aarch64-apple-darwin", "darwin", "arm64", macos=14),
    "macos-13-arm": System("aarch64-apple-darwin", "darwin", "arm64", PYTHONS[:2], macos=13),
    "macos-14-intel": System("x86_64-apple-darwin", "darwin", "x86_64", PYTHONS[:3], macos=14),
    "macos-13-intel": System("x86_64-apple-darwin", "darwin", "x86_64", PYTHONS[:3], macos=13),
    "linux": System("x86_64-manylinux_2_28", "linux", "x86_64"),
    "linux-arm": System("aarch64-manylinux_2_28", "linux", "aarch64"),
}


def requirements(system: System, python: str) -> list[str]:
    """With the markers settled here, since uv does not know another system's version."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [
        f"{one.name}{one.specifier}"
        for one in map(Requirement, project["dependencies"])
        if one.marker is None or one.marker.evaluate(system.markers(python))
    ]


def resolve(system: System, python: str, *options: str) -> dict[str, str]:
    command = [find_uv_bin(), "pip", "compile", "-", "--quiet", "--no-python-downloads"]
    command += ["--python-platform", system.target, "--python-version", python, *options]
    answer = subprocess.run(
        command,
        input="\n".join(requirements(system, python)),
        env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": f"{system.macos or 13}.0"},
        capture_output=True,
        encoding="utf-8",
    )
    if answer.returncode:
        raise LookupError(" ".join(answer.stderr.split())[:400])
    return dict(re.findall(r"^([\w.-]+)==(\S+)", answer.stdout, re.MULTILINE))


def fault(system: System, python: str) -> str:
    try:
        wheels, plain = resolve(system, python, "--only-binary=:all:"), resolve(system, python)
    except LookupError as error:
        return str(error)
    return "; ".join(
        f"{name} {version} is taken, but wheels alone give {wheels.get(name)}"
        for name, version in plain.items()
        if wheels.get(name) != version
    )


def main(names: list[str]) -> int:
    if not set(names) <= SYSTEMS.keys():
        sys.exit(f"The systems are {', '.join(SYSTEMS)}.")
    status = 0
    for name in names or SYSTEMS:
        for python in SYSTEMS[name].pythons:
            found = fault(SYSTEMS[name], python)
            print(f"{name}, Python {python}: {found or 'wheels alone'}", flush=True)
            status |= bool(found)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
