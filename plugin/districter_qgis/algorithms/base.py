"""What the algorithms share: from parameters to a request, and from its files to outputs."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsVectorLayer,
)

from ..core.engine_setting import EngineSetting
from ..core.files import refuse_overwriting
from ..core.layer_copy import LayerCopy
from ..core.request import Request, Summary, percent, scratch_folder
from ..engine.watcher import Cancelled, Problem, Watcher
from .parameters import INPUT, POINTS, POLYGONS, Option, blocks_options, layer

Style = Callable[[QgsVectorLayer, Summary], None]


@dataclass(frozen=True)
class Result:
    """A layer if it has a `style`, a file if it has a `kind`, and else a folder."""

    name: str
    label: str
    flag: str
    style: Style | None = None
    kind: str = ""
    by_default: bool = False


class EngineAlgorithm(QgsProcessingAlgorithm):
    """A subclass names its command, and lists its options, results and figures."""

    command: str
    results: tuple[Result, ...]
    figures: tuple[tuple[type, str, str], ...]  # the kind of output, the JSON key, a label

    def __init__(self, setting: EngineSetting) -> None:
        super().__init__()
        self.setting = setting

    def options(self) -> list[Option]:
        raise NotImplementedError

    def completed(self, options: dict[str, Any]) -> dict[str, Any]:
        """A chance to check and combine the values, by flag."""
        return options

    def compute(self, request: Request, files: dict[str, list[Path]], watcher: Watcher) -> Summary:
        """Have the engine write `files`, which are by flag."""
        return request.adding(files).run(self.setting.require(), watcher)

    def describe(self, summary: Summary) -> list[str]:
        """The result, for the log."""
        raise NotImplementedError

    def createInstance(self) -> EngineAlgorithm:
        return type(self)(self.setting)

    def name(self) -> str:
        return self.command

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(layer(INPUT, "Blocks", POLYGONS, POINTS))
        self._flags = {}
        for option in (*blocks_options(), *self.options()):
            self._flags[option.parameter.name()] = option.flag
            self.addParameter(option.defined())
        for result in self.results:
            common = {"optional": True, "createByDefault": result.by_default}
            if result.style:
                sink = QgsProcessingParameterFeatureSink(result.name, result.label, **common)
            elif not result.kind:
                sink = QgsProcessingParameterFolderDestination(result.name, result.label, **common)
            else:
                sink = QgsProcessingParameterFileDestination(
                    result.name, result.label, result.kind, **common
                )
            self.addParameter(sink)
        for kind, key, label in self.figures:
            self.addOutput(kind(key.upper(), label))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Layers are opened here and after the run, on the main thread: see core/geopackage.py."""
        self._parameters, self._scratch, self._refusal = parameters, ExitStack(), ""
        try:
            self._request = self._request_from(parameters, context)
            self._paths = self._wanted(parameters, context)
            self._protect_inputs(self._paths.values(), parameters, context)
        except Problem as problem:  # raised here, it would not reach a script
            self._refusal = str(problem)
        self._home = threading.current_thread()
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        with self._as_processing_errors():
            if self._refusal:
                raise Problem(self._refusal)
            self._run(self._scratch.enter_context(scratch_folder()), feedback)
            if threading.current_thread() is self._home:  # as in a script, which hears of errors
                self._deliver_layers(context, feedback)
        return self._outputs

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        with self._as_processing_errors():
            self._deliver_layers(context, feedback)
        return self._outputs

    @contextmanager
    def _as_processing_errors(self) -> Iterator[None]:
        try:
            yield
            return
        except Cancelled:
            message = "Cancelled."  # an empty result would let a model carry on
        except Problem as problem:
            message = str(problem)
        self._scratch.close()
        raise QgsProcessingException(message)

    def _run(self, scratch: Path, feedback: Any) -> None:
        paths, by_flag = self._paths, dict[str, list[Path]]()
        for result in paths:
            if result.style:  # a layer may go anywhere that QGIS can write, so it goes by a copy
                paths[result] = scratch / f"{result.name.lower()}.gpkg"
            by_flag.setdefault(result.flag, []).append(paths[result])
        # The engine refuses an option that no output uses, and a model may leave outputs out.
        suffixes = {path.suffix.lower() for path in paths.values()}
        options = self.setting.require().options
        unused = [
            f for f, one in options.items() if one.used_by and suffixes.isdisjoint(one.used_by)
        ]
        request = self._request.adding(dict.fromkeys(unused))
        summary = self._summary = self.compute(request, by_flag, _FeedbackWatcher(feedback))
        for line in self.describe(summary):
            feedback.pushInfo(line)
        for warning in summary["warnings"]:
            feedback.pushWarning(warning)
        self._outputs = {key.upper(): summary.get(key) for _, key, _ in self.figures}
        self._outputs |= {result.name: str(paths[result]) for result in paths if not result.style}

    def _deliver_layers(self, context: Any, feedback: Any) -> None:
        for result, path in self._paths.items():
            if result.style and result.name not in self._outputs:
                name = self._deliver(LayerCopy.of_file(path), result, context, feedback)
                self._outputs[result.name] = name
                if context.willLoadLayerOnCompletion(name):
                    styler = _Styler(result.style, self._summary)
                    context.layerToLoadOnCompletionDetails(name).setPostProcessor(styler)
        self._scratch.close()

    def _wanted(self, parameters: dict[str, Any], context: Any) -> dict[Result, Path]:
        """The results that have a destination. Batch mode gives the others an empty one."""
        given = [result for result in self.results if parameters.get(result.name)]
        names = {r: self.parameterAsFileOutput(parameters, r.name, context) for r in given}
        return {result: Path(name) for result, name in names.items() if name}

    def _deliver(self, units: LayerCopy, result: Result, context: Any, feedback: Any) -> str:
        parameters, watcher = self._parameters, _FeedbackWatcher(feedback)
        fields, kind = units.copied_fields(), units.wkb_type
        sink, name = self.parameterAsSink(parameters, result.name, context, fields, kind, units.crs)
        batches = units.batches(watcher, f"Writing {result.label.lower()}")
        if sink is None or not all(map(sink.addFeatures, batches)):
            raise Problem(f"“{result.label}” could not be written; choose another destination.")
        return name

    def _request_from(self, parameters: dict[str, Any], context: Any) -> Request:
        options: dict[str, Any] = {}
        labels: dict[str, str] = {}
        for name, flag in self._flags.items():
            value = self._value(name, parameters, context)
            if value is None or value in ("", []):
                continue
            label = self.parameterDefinition(name).description()
            if flag in options:
                raise Problem(f"“{labels[flag]}” and “{label}” are both given; keep one of them.")
            options[flag], labels[flag] = value, label
        if "tolerance" in options:
            options["tolerance"] = percent(options["tolerance"])
        units = self._value(INPUT, parameters, context)
        if units is None:
            raise Problem(self.invalidSourceError(parameters, INPUT))
        return Request(self.command, units, self.completed(options))

    def _value(self, name: str, parameters: dict[str, Any], context: Any) -> Any:
        parameter, where = self.parameterDefinition(name), (parameters, name, context)
        kind = parameter.type()
        if kind == "source":
            source = self.parameterAsSource(*where)
            return None if source is None else LayerCopy.of_source(source)
        if kind == "multilayer":
            return list(map(LayerCopy.of_layer, self.parameterAsLayerList(*where)))
        if kind == "boolean":
            return self.parameterAsBoolean(*where)
        if kind == "field" and parameter.allowMultiple():
            return self.parameterAsFields(*where)
        given = self.parameterAsString(*where)
        if kind == "number" and given:
            value = self.parameterAsDouble(*where)
            return int(value) if value.is_integer() else value
        if kind == "string" and parameter.multiLine():
            return [line.strip() for line in given.splitlines() if line.strip()]
        return given

    def _protect_inputs(self, outputs: Iterable[Path], parameters: Any, context: Any) -> None:
        sources = [p.name() for p in self.parameterDefinitions() if p.type() == "source"]
        layers = [self.parameterAsVectorLayer(parameters, name, context) for name in sources]
        for name in (p.name() for p in self.parameterDefinitions() if p.type() == "multilayer"):
            layers += self.parameterAsLayerList(parameters, name, context)
        for path in outputs:
            refuse_overwriting(path, [layer for layer in layers if layer is not None])


class _FeedbackWatcher(Watcher):
    def __init__(self, feedback: Any) -> None:
        self._feedback, self._stage = feedback, ""

    def step(self, stage: str, fraction: float) -> None:
        if stage != self._stage:
            self._stage = stage
            self._feedback.setProgressText(stage)
        self._feedback.setProgress(100 * fraction)

    def remark(self, text: str) -> None:
        if text:
            self._feedback.pushConsoleInfo(text)

    def is_cancelled(self) -> bool:
        return self._feedback.isCanceled()


class _Styler(QgsProcessingLayerPostProcessorInterface):
    """QGIS takes the C++ half of a post-processor, and Python must keep the other half alive."""

    waiting: ClassVar[list[_Styler]] = []

    def __init__(self, style: Style, summary: Summary) -> None:
        super().__init__()
        self._style, self._summary = style, summary
        self.waiting.append(self)

    def postProcessLayer(self, layer: QgsVectorLayer, context: Any, feedback: Any) -> None:
        self._style(layer, self._summary)
        self.waiting.remove(self)
