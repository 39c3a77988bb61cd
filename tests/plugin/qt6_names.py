"""Prints the Qt names in the given files that PyQt6 lacks. Run by the Python that has QGIS.

PyQt5 and PyQt6 cannot share a process, so a second one lists the names of PyQt5.
"""

import ast
import importlib
import json
import subprocess
import sys
from pathlib import Path

MODULES = ("QtCore", "QtGui", "QtNetwork", "QtWidgets")


def members(binding):
    """The attributes of all classes."""
    modules = [importlib.import_module(f"{binding}.{name}") for name in MODULES]
    classes = [
        value for module in modules for value in vars(module).values() if isinstance(value, type)
    ]
    return {name for kind in classes for name in dir(kind)}


def dotted(node):
    if isinstance(node, ast.Attribute):
        return [*dotted(node.value), node.attr]
    return [node.id if isinstance(node, ast.Name) else ""]


def faults(tree, dropped):
    known = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import) and any("PyQt" in alias.name for alias in node.names):
            yield "import PyQt"
        elif isinstance(node, ast.ImportFrom) and "PyQt" in (node.module or ""):
            if not node.module.startswith("qgis.PyQt."):
                yield node.module
                continue
            module = importlib.import_module(node.module.replace("qgis.PyQt", "PyQt6"))
            for alias in node.names:
                if hasattr(module, alias.name):
                    known[alias.name] = getattr(module, alias.name)
                else:
                    yield f"{node.module}.{alias.name}"
        elif isinstance(node, ast.Assign) and isinstance(node.value, ast.Attribute):
            root, *path = dotted(node.value)  # such as `kinds = QDialogButtonBox.StandardButton`
            if root in known and len(path) == 1 and hasattr(known[root], path[0]):
                known[dotted(node.targets[0])[-1]] = getattr(known[root], path[0])
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            root, *path = dotted(node)
            value = known.get(root)
            for name in path if root in known else ():
                value = getattr(value, name, None)
            if value is None and root in known:
                yield ".".join([root, *path])
        elif isinstance(node, ast.Call):
            root, *path = dotted(node.func)
            may_be_qt = not root.startswith("Qgs") and root not in sys.stdlib_module_names
            if path and path[-1] in dropped and may_be_qt:
                yield f"{path[-1]}()"


if sys.argv[1] == "--pyqt5":
    print(json.dumps(sorted(members("PyQt5"))))
else:
    before = json.loads(subprocess.check_output([sys.executable, __file__, "--pyqt5"]))
    dropped = {name for name in before if name[0].islower()} - members("PyQt6")
    dropped -= set(dir(int))  # only PyQt5's enumerations inherit these
    trees = (ast.parse(Path(name).read_text(encoding="utf-8")) for name in sys.argv[1:])
    print(json.dumps(sorted({fault for tree in trees for fault in faults(tree, dropped)})))
