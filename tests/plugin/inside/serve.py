"""Run by `qgis --code`: calls the scenarios that the harness names."""

import contextlib
import faulthandler
import importlib
import json
import os
import sys
import traceback

from qgis.PyQt.QtCore import QTimer


def describe(error):
    """Without pytest, an assertion does not show its values: give the scenario's variables."""
    lines = ["".join(traceback.format_exception(error))]
    for frame, _ in list(traceback.walk_tb(error.__traceback__))[1:]:
        for name, value in frame.f_locals.items():
            if isinstance(value, str | int | float | list | dict | set):
                with contextlib.suppress(RuntimeError):  # a list of deleted Qt objects
                    lines.append(f"{name} = {value!r:.400}")
    return "\n".join([*lines, f"Message bar: {importlib.import_module('helpers').messages()}"])


def serve():
    given = json.loads(os.environ["GIVEN"])
    sys.path.insert(0, given["inside"])
    faulthandler.enable(sys.__stderr__)
    in_slots = []  # Qt swallows these, and QGIS would show them in a dialog
    sys.excepthook = lambda *error: in_slots.append("".join(traceback.format_exception(*error)))
    with os.fdopen(given["orders"]) as orders, os.fdopen(given["answers"], "w") as answers:
        for order in orders:
            path, _, function = order.strip().rpartition(".")
            folder, module = os.path.split(path)
            if folder:
                sys.path.append(folder)
            try:
                importlib.import_module("helpers").start_afresh()
                getattr(importlib.import_module(module), function)()
                failure = ""
            except BaseException as error:
                failure = describe(error)
            print(json.dumps("".join(in_slots) + failure), file=answers, flush=True)
            in_slots.clear()
    os._exit(0)


QTimer.singleShot(0, serve)
