"""The Processing algorithms, in the toolbox, the modeller and batch mode."""

import threading
from unittest import mock

import processing
from helpers import avenue, children, grid, iface, leftovers, new_folder, people_in, project, wait
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtWidgets import QTextEdit

TEMPORARY = "TEMPORARY_OUTPUT"


def algorithm(name):
    return QgsApplication.processingRegistry().createAlgorithmById(f"districter:{name}")


def refusal(name, parameters):
    try:
        processing.run(f"districter:{name}", parameters)
    except QgsProcessingException as error:
        return str(error)
    raise AssertionError("it was not refused")


def test_each_has_help_and_a_dialog_whose_defaults_are_accepted():
    grid()
    for name in ("draw", "score", "site"):
        assert len(algorithm(name).shortHelpString()) > 300
        dialog = processing.createAlgorithmDialog(f"districter:{name}")
        parameters = dialog.createProcessingParameters()
        context = processing.tools.dataobjects.createContext()
        assert algorithm(name).checkParameterValues(parameters, context) == (True, "")
        dialog.close()


def test_draw_styles_its_result_and_takes_invalid_shapes():
    source = grid(4)
    crossed = QgsGeometry.fromWkt(
        "POLYGON((500000 4400000, 501000 4400000, 501000 4401000, 500000 4401000, 500000 4400000,"
        " 499900 4399900, 500000 4400000))"
    )
    assert not crossed.isGeosValid()
    source.dataProvider().changeGeometryValues({1: crossed})
    parameters = {"INPUT": source, "K": 2, "EFFORT": "fast", "OUTPUT": TEMPORARY}
    results = processing.runAndLoadResults("districter:draw", parameters)
    districts = project.mapLayer(results["OUTPUT"])
    assert people_in(districts, "population") == {"1": 80, "2": 80}
    assert [category.label() for category in districts.renderer().categories()] == ["1", "2"]
    assert districts.labelsEnabled()
    assert (results["RANGE"], results["BALANCED"], results["CONTIGUOUS"]) == (0, True, True)


def test_in_the_background_no_layer_is_opened_off_the_main_thread():
    from districter_qgis.core.layer_copy import LayerCopy

    streets, folder = avenue("Elm Street", 2), new_folder()
    source = grid(
        4, WARD=lambda x, y: "AB"[x > 1], OLD=lambda x, y: "AB"[x > 0], HISP=lambda x, y: 4
    )
    parameters = {
        "INPUT": source.id(),
        "PLAN_FIELD": "WARD",
        "COMPARE": "OLD",
        "DEMOGRAPHICS": True,
    }
    parameters |= {"TITLE": "Plan é", "REFERENCE": [streets.id()], "OUTPUT": f"{folder}/wards.gpkg"}
    parameters |= {"DESCRIPTION": f"{folder}/plan.txt", "MOVED": f"{folder}/moved.csv"}
    threads, of_layer = set(), LayerCopy.of_layer

    def noting(*arguments, **more):
        threads.add(threading.current_thread())
        return of_layer(*arguments, **more)

    context, feedback, ended = QgsProcessingContext(), QgsProcessingFeedback(), []
    context.setProject(project)
    score = algorithm("score")
    with mock.patch.object(LayerCopy, "of_layer", noting):
        task = QgsProcessingAlgRunnerTask(score, parameters, context, feedback)
        task.executed.connect(lambda succeeded, results: ended.append(results))
        QgsApplication.taskManager().addTask(task)
        wait(lambda: ended)
    assert (threads, leftovers()) == ({threading.main_thread()}, []), feedback.textLog()
    assert [one["HISP_pct"] for one in QgsVectorLayer(ended[0]["OUTPUT"]).getFeatures()] == [40, 40]
    text = (folder / "plan.txt").read_text(encoding="utf-8")
    assert "Plan é" in text
    assert "along Elm Street" in text
    assert len((folder / "moved.csv").read_text().splitlines()) == 1 + 4


def test_a_saved_model_draws_and_then_scores():
    source, model = grid(4, DEM=lambda x, y: 7, REP=lambda x, y: 3), QgsProcessingModelAlgorithm()
    fixed = QgsProcessingModelChildParameterSource.fromStaticValue
    drawn = QgsProcessingModelChildParameterSource.fromChildOutput("draw", "BLOCKS")
    report = new_folder() / "report é.html"
    steps = {
        "draw": {"INPUT": fixed(source.id()), "K": fixed(2), "EFFORT": fixed("fast")},
        "score": {"INPUT": drawn, "PLAN_FIELD": fixed("district"), "VOTES": fixed(["DEM", "REP"])},
    }
    for name, sources in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"districter:{name}")
        child.setChildId(name)
        for key, value in sources.items():
            child.addParameterSources(key, [value])
        if name == "score":
            output = QgsProcessingModelOutput("report")
            output.setChildOutputName("REPORT")
            child.setModelOutputs({"report": output})
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    assert model.toFile(str(report.with_suffix(".model3")))
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(report.with_suffix(".model3")))
    results = processing.run(model, {"score:report": str(report)})["CHILD_RESULTS"]
    assert (results["score"]["RANGE"], results["score"]["CONTIGUOUS"]) == (0, True)
    assert "efficiency gap" in report.read_text(encoding="utf-8").lower()


def test_batch_mode_runs_each_row():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    source, folder = grid(4), new_folder()
    dialog = BatchAlgorithmDialog(algorithm("draw"), parent=iface.mainWindow())
    panel = dialog.mainWidget()
    panel.addRow()
    for row, k in enumerate((2, 4)):
        values = {"INPUT": source.id(), "K": k, "EFFORT": "fast"}
        for name, value in values.items():
            wrapper = panel.wrappers[row][panel.parameter_to_column[name]]
            wrapper.setParameterValue(value, panel.processing_context)
        output = panel.tblParameters.cellWidget(row + 1, panel.parameter_to_column["OUTPUT"])
        output.setValue(f"{folder}/{k}.gpkg")
    dialog.show()
    dialog.runAlgorithm()
    log = dialog.findChild(QTextEdit, "txtLog").toPlainText
    # Later versions run the rows in the background: the plugin must not be reloaded under them.
    wait(lambda: "Batch execution completed" in log())
    for k in (2, 4):
        assert QgsVectorLayer(f"{folder}/{k}.gpkg").featureCount() == k, log()
    dialog.close()


def test_sites_keep_to_their_capacities():
    blocks = grid(4)
    room = {(0, 0): 50, (3, 3): 100, (0, 3): 10}
    schools = grid(
        4, "Schools", True, NAME=lambda x, y: f"{x},{y}", ROOM=lambda x, y: room.get((x, y), 0)
    )
    schools.setSubsetString('"ROOM" > 0')
    parameters = {"INPUT": blocks, "K": 2, "CANDIDATES": schools, "SITE_NAME": "NAME"}
    parameters |= {"CAPACITY_FIELD": "ROOM", "OUTLIERS": 10, "EFFORT": "fast"}
    outputs = dict.fromkeys(("OUTPUT", "SITES", "UNSERVED_BLOCKS"), TEMPORARY)
    results = processing.runAndLoadResults("districter:site", parameters | outputs)
    catchments, sites, unserved = (project.mapLayer(results[name]) for name in outputs)
    assert people_in(sites, "population", "site") == {"0,0": 50, "3,3": 100}
    assert sorted(shape.geometry().area() for shape in catchments.getFeatures()) == [5e6, 10e6]
    assert (unserved.featureCount(), results["UNSERVED"], results["FEASIBLE"]) == (1, 10, True)
    context, labels = QgsExpressionContext(), set()
    for site in sites.getFeatures():
        context.setFeature(site)
        labels.add(QgsExpression(sites.labeling().settings().fieldName).evaluate(context))
    assert labels == {"0,0\n50 of 50", "3,3\n100 of 100"}
    assert "both given" in refusal("site", parameters | {"CAPACITY": 80})


def test_an_input_is_never_overwritten():
    source, path = grid(2), new_folder() / "blocks.gpkg"
    QgsVectorFileWriter.writeAsVectorFormat(source, str(path), "UTF-8", source.crs(), "GPKG")
    parameters = {"INPUT": str(path), "K": 2, "OUTPUT": str(path)}
    assert "write to another name" in refusal("draw", parameters)
    assert QgsVectorLayer(str(path)).featureCount() == 4


def test_cancel_ends_the_engine_of_an_algorithm():
    context, feedback, ended = QgsProcessingContext(), QgsProcessingFeedback(), []
    context.setProject(project)
    parameters = {"INPUT": grid(40).id(), "K": 7, "EFFORT": "thorough", "OUTPUT": TEMPORARY}
    draw = algorithm("draw")
    task = QgsProcessingAlgRunnerTask(draw, parameters, context, feedback)
    task.executed.connect(lambda succeeded, results: ended.append(succeeded))
    QgsApplication.taskManager().addTask(task)
    wait(children)
    task.cancel()
    wait(lambda: ended, 10)
    assert (ended, children(), leftovers()) == ([False], [], [])
