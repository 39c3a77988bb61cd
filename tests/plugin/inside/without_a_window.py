"""Loads the plugin as a script or a server would, and prints what it offers."""

import os
import sys

import qgis.utils
from qgis.core import QgsApplication

application = QgsApplication([], False)
application.initQgis()
sys.path.insert(0, sys.argv[1])
assert qgis.utils.loadPlugin("districter_qgis")
assert qgis.utils.startProcessingPlugin("districter_qgis")
assert "districter_qgis.gui" not in sys.modules
provider = application.processingRegistry().providerById("districter")
solvers = provider.algorithm("draw").parameterDefinition("SOLVER").options()
print(
    *sorted(each.name() for each in provider.algorithms()), *{"kmeans"} & set(solvers), flush=True
)
os._exit(0)
