"""The open project's reference layers, each read in the background when it is first shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PyQt5.QtCore import QObject, pyqtSignal

from districter.geo.blocks import Blocks
from districter.gui.dialogs.base import explain
from districter.gui.jobs import Job
from districter.gui.map.references.features import Features
from districter.gui.map.sheet import Sheet
from districter.gui.map.viewport import Viewport
from districter.gui.session import Session
from districter.progress import Progress
from districter.project.references import SETTING, ReferenceLayer, as_setting, layers_in
from districter.reading.layers.references import LINES, Reference
from districter.report.cartography.layers import INKS, WATER_INK

STREET_INK = "#5c6670"


@dataclass(frozen=True, eq=False)
class Layer:
    reference: Reference
    features: list[Features]
    colour: str = ""

    @staticmethod
    def read(asked: ReferenceLayer, blocks: Blocks, progress: Progress) -> "Layer":
        reference = asked.read(blocks, progress)
        features = Features.of(reference, progress)
        for some in features:  # loads the kernels before a view waits for them
            some.ink(Sheet(some.footprints, Viewport(0, 0, 1, 1, 1)), 0)
        return Layer(reference, features)


class Shelf(QObject):
    """A layer that cannot be read stays on the list, so that saving does not lose it."""

    changed = pyqtSignal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._jobs: dict[ReferenceLayer, Job[Layer]] = {}
        self._read: dict[ReferenceLayer, Layer | str] = {}  # or what went wrong
        self.shown: list[Layer] = []  # the topmost first
        session.opened.connect(self.stop)
        session.opened.connect(self._follow)
        session.setting_changed.connect(lambda name: self._follow() if name == SETTING else None)

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    @property
    def listed(self) -> list[ReferenceLayer]:
        return layers_in(self._session.project.settings) if self._session.is_open else []

    def set_listed(self, layers: Iterable[ReferenceLayer]) -> None:
        if (layers := list(layers)) != self.listed:
            self._session.put(SETTING, as_setting(layers))
            self._session.touched.emit()

    def add(self, paths: Sequence[Path], layer: str | None = None) -> None:
        """On top of the others, in this order. One already listed is shown, and read anew."""
        listed = {(one.path, one.layer): one for one in self.listed}
        keys = dict.fromkeys((str(path.resolve()), layer) for path in paths)
        new = {key: ReferenceLayer(*key) for key in keys if key not in listed}
        listed |= {key: replace(listed[key], shown=True) for key in keys if key in listed}
        self._read = {k: v for k, v in self._read.items() if (k.path, k.layer) not in keys}
        self.set_listed([*new.values(), *listed.values()])
        self._follow()

    def state(self, asked: ReferenceLayer) -> Layer | str | None:
        """The layer, or why it cannot be read, or None if it has not been."""
        found = self._read.get(_source(asked))
        if not isinstance(found, Layer):
            return found
        usual = INKS[sum(asked.name.encode(errors="replace")) % len(INKS)]
        if found.features[0].is_water or found.reference.kind == LINES:
            usual = WATER_INK if found.features[0].is_water else STREET_INK
        reference = replace(found.reference, title=asked.title)
        return replace(found, reference=reference, colour=asked.colour or usual)

    def stop(self) -> None:
        for job in self._jobs.values():
            job.cancel()
        self._jobs, self._read, self.shown = {}, {}, []

    def _follow(self) -> None:
        listed = self.listed
        kept = set(map(_source, listed))
        self._read = {key: value for key, value in self._read.items() if key in kept}
        for key in self._jobs.keys() - kept:
            self._jobs.pop(key).cancel()
        for key in {_source(one) for one in listed if one.shown} - {*self._read, *self._jobs}:
            work, take = partial(Layer.read, key, self._session.blocks), partial(self._take, key)
            self._jobs[key] = Job(work, take, take)
        states = (self.state(one) for one in listed if one.shown)
        self.shown = [state for state in states if isinstance(state, Layer)]
        self.changed.emit()

    def _take(self, key: ReferenceLayer, outcome: Layer | Exception) -> None:
        del self._jobs[key]
        self._read[key] = outcome if isinstance(outcome, Layer) else explain(outcome)
        if isinstance(outcome, Exception):
            self._session.said.emit(f"{explain(outcome)} See Layers › Reference layers.")
        self._follow()


def _source(asked: ReferenceLayer) -> ReferenceLayer:
    """What decides the reading."""
    return ReferenceLayer(asked.path, asked.layer, asked.label)
