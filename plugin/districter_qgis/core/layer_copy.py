"""A layer as the engine gets it: a copy in a GeoPackage, whatever the layer is stored in."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsProcessingFeatureSource,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ..engine.watcher import Problem, Watcher

RESERVED = ("fid", "geom", "geometry")  # by GeoPackage and GeoPandas
NESTED = (8, 9, 11, 28)  # Qt's numbers for maps and lists, which a GeoPackage field cannot hold
SCRATCH_TABLE = "units"
BATCH = 2000


def text_of(value: Any) -> str | None:
    """An id or a district's name as the engine writes it."""
    if not isinstance(value, (str, int, float)) and (value is None or value == NULL):  # == is slow
        return None
    whole = isinstance(value, float) and value.is_integer()
    return str(int(value) if whole else value).strip() or None


@dataclass(frozen=True)
class LayerCopy:
    """The features of a layer as they were when this was made; any thread may then read them."""

    name: str
    features: Callable[[], Iterable[QgsFeature]]
    count: int
    fields: QgsFields
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem
    kept: tuple[str, ...]  # the fields that are copied
    aliases: Mapping[str, str] = field(default_factory=dict)  # other names for them in the copy
    origin: str = ""  # the id of the layer, if it is one of the project's

    @classmethod
    def of_layer(
        cls, layer: QgsVectorLayer, selected: bool = False, only: Collection[str] | None = None
    ) -> LayerCopy:
        """With the layer's filter, joins, virtual fields and unsaved edits."""
        if not layer.isValid():
            raise Problem(f"The data of the layer {layer.name()} is missing; repair its source.")
        source, request = QgsVectorLayerFeatureSource(layer), QgsFeatureRequest()
        count = layer.featureCount()
        if selected:
            count = layer.selectedFeatureCount()
            if not count:
                raise Problem(
                    f"Nothing is selected in {layer.name()}; select some blocks, "
                    "or untick “Selected features only”."
                )
            request.setFilterFids(layer.selectedFeatureIds())

        def features() -> Iterator[QgsFeature]:  # as a generator, it keeps `source` alive
            found = source.getFeatures(request)
            # A selection comes in no fixed order, and the order of the blocks affects the plan.
            yield from sorted(found, key=lambda feature: feature.id()) if selected else found

        kept = tuple(name for name in _plain_names(layer.fields()) if only is None or name in only)
        shape = layer.fields(), layer.wkbType(), layer.crs()
        return cls(layer.name(), features, count, *shape, kept, origin=layer.id())

    @classmethod
    def of_source(cls, source: QgsProcessingFeatureSource) -> LayerCopy:
        # The engine repairs invalid shapes, and says so; skipping them would lose their people.
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        return cls(
            source.sourceName(),
            lambda: source.getFeatures(QgsFeatureRequest(), unchecked),
            source.featureCount(),
            source.fields(),
            source.wkbType(),
            source.sourceCrs(),
            tuple(_plain_names(source.fields())),
        )

    @classmethod
    def of_file(cls, path: Path) -> LayerCopy:
        """A layer that the engine wrote, without the GeoPackage's own row number.

        Only the main thread may open one: see geopackage.py.
        """
        layer = QgsVectorLayer(str(path), path.stem, "ogr")
        return cls.of_layer(layer, only=set(layer.fields().names()) - {"fid"})

    def as_districts(self, field: str) -> LayerCopy:
        """With only the field that names them, called so that the engine recognises it."""
        if field not in self.kept:
            raise Problem(f"Choose the field that names the districts of {self.name}.")
        return self.named_by(field, "district")

    def named_by(self, field: str, alias: str) -> LayerCopy:
        return replace(self, kept=(field,), aliases={field: alias})

    def without(self, *fields: str) -> LayerCopy:
        return replace(self, kept=tuple(name for name in self.kept if name not in fields))

    def column(self, field: Any) -> Any:
        """The name of a field in the copy. Anything else is left as it is."""
        return self._columns().get(field, field) if isinstance(field, str) else field

    def copied_fields(self) -> QgsFields:
        fields = QgsFields()
        for name, column in self._columns().items():
            field = QgsField(self.fields.field(name))
            field.setName(column)
            fields.append(field)
        return fields

    def batches(self, watcher: Watcher, stage: str) -> Iterator[list[QgsFeature]]:
        """The features with the fields that are kept, and with straight edges."""
        indexes = [self.fields.indexOf(name) for name in self.kept]
        fields, curved = self.copied_fields(), QgsWkbTypes.isCurvedType(self.wkb_type)
        batch = []
        for number, feature in enumerate(self.features()):
            values = feature.attributes()
            feature.setFields(fields, False)
            feature.setAttributes([values[index] for index in indexes])
            if curved and feature.hasGeometry():
                shape = feature.geometry()
                shape.convertToStraightSegment()
                feature.setGeometry(shape)
            batch.append(feature)
            if len(batch) == BATCH:
                watcher.check()
                watcher.step(stage, number / max(self.count, number))
                yield batch
                batch = []
        yield batch

    def write(self, path: Path, watcher: Watcher, table: str = SCRATCH_TABLE) -> Path:
        """Add these units to a GeoPackage, which is made if need be."""
        if not self.crs.isValid():
            raise Problem(
                f"The layer {self.name} has no coordinate system; "
                "set one in its properties, under Source."
            )
        stage = f"Copying {self.name}"
        watcher.step(stage, 0)
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = "GPKG", table
        if path.exists():
            existing = QgsVectorFileWriter.ActionOnExistingFile
            options.actionOnExistingFile = existing.CreateOrOverwriteLayer
        if table == SCRATCH_TABLE:
            options.layerOptions = ["SPATIAL_INDEX=NO"]  # the engine reads it once, in order
        kind = QgsWkbTypes.linearType(self.wkb_type)
        if QgsWkbTypes.geometryType(kind) == QgsWkbTypes.GeometryType.PolygonGeometry:
            kind = QgsWkbTypes.multiType(kind)
        context = QgsCoordinateTransformContext()
        writer = QgsVectorFileWriter.create(
            str(path), self.copied_fields(), kind, self.crs, context, options
        )
        try:
            fine = writer.hasError() == QgsVectorFileWriter.WriterError.NoError
            if not (fine and all(map(writer.addFeatures, self.batches(watcher, stage)))):
                raise Problem(
                    f"The layer {self.name} could not be copied ({writer.errorMessage()}); "
                    "check the free disk space, or save it as a GeoPackage and use that."
                )
        finally:
            del writer  # only this closes the file
        return path

    def _columns(self) -> dict[str, str]:
        """A GeoPackage ignores letter case, and keeps some names for itself."""
        originals, used = {name.lower() for name in self.kept}, set(RESERVED)
        columns = {}
        for name in self.kept:
            column = name
            while column.lower() in used or (column != name and column.lower() in originals):
                column = f"source_{column}"
            used.add(column.lower())
            columns[name] = self.aliases.get(name, column)
        return columns


def _plain_names(fields: QgsFields) -> list[str]:
    kinds = {field.name(): field.type() for field in fields}  # ints in Qt 5, enums in Qt 6
    return [name for name, kind in kinds.items() if getattr(kind, "value", kind) not in NESTED]
