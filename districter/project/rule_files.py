"""The files that a project's rules and score name: whole paths in memory, relative ones on disk."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from districter.reading.rules import FILE_RULES, rule_files

RELATIVE = ("./", "../")  # no column or title is taken for a file


def is_file(name: object) -> bool:
    return isinstance(name, str) and Path(name).is_absolute()


def files_of_rules(settings: Mapping[str, Any]) -> list[Path]:
    """Those that no export may replace."""
    rules = settings.get("rules")
    return [*rule_files(settings), *(rule_files(rules) if isinstance(rules, dict) else ())]


def rules_to_json(settings: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    def relative(name: str) -> str:
        try:
            way = Path(os.path.relpath(name, folder)).as_posix()
        except ValueError:  # on another drive
            return name
        return way if way.startswith(RELATIVE) else f"./{way}"

    return _moved(settings, lambda name: relative(name) if is_file(name) else name)


def rules_from_json(settings: Mapping[str, Any], folder: Path, saved_in: str) -> dict[str, Any]:
    """A file is sought from `folder`, then from where the project was saved, then beside it."""

    def absolute(name: str) -> str:
        tried = (folder / name, Path(saved_in, name), folder / Path(name).name)
        places = list(map(os.path.normpath, tried))
        return next(filter(os.path.exists, places), places[0])

    return _moved(settings, lambda name: absolute(name) if name.startswith(RELATIVE) else name)


def _moved(settings: Mapping[str, Any], move: Callable[[str], str]) -> dict[str, Any]:
    def moved(key: str, value: Any) -> Any:
        if key == "rules" and isinstance(value, dict):
            return _moved(value, move)
        if key in FILE_RULES and isinstance(value, list):
            return [move(one) if isinstance(one, str) else one for one in value]
        return move(value) if key in FILE_RULES and isinstance(value, str) else value

    return {key: moved(key, value) for key, value in settings.items()}
