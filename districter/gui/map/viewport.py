"""Which part of the plane is on the screen."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from PyQt5.QtCore import QPoint, QPointF, QRectF

from districter.arrays import Floats

Box: TypeAlias = tuple[float, float, float, float]  # west, south, east, north in km


@dataclass(frozen=True)
class Viewport:
    x: float  # of the middle, in km
    y: float
    scale: float  # pixels per km
    width: int
    height: int

    @property
    def box(self) -> Box:
        across, up = self.width / 2 / self.scale, self.height / 2 / self.scale
        return self.x - across, self.y - up, self.x + across, self.y + up

    def fitted(self, box: Box, fill: float = 0.9) -> Viewport:
        west, south, east, north = box
        scale = min(self.width / max(east - west, 1e-6), self.height / max(north - south, 1e-6))
        return replace(self, x=(west + east) / 2, y=(south + north) / 2, scale=fill * scale)

    def panned(self, right: float, down: float) -> Viewport:
        return replace(self, x=self.x - right / self.scale, y=self.y + down / self.scale)

    def zoomed(self, scale: float, at: QPoint | QPointF) -> Viewport:
        """The place under `at` stays there."""
        x, y = self.place(at)
        kept = self.scale / scale
        return replace(self, x=x + (self.x - x) * kept, y=y + (self.y - y) * kept, scale=scale)

    def place(self, pixel: QPoint | QPointF) -> tuple[float, float]:
        return (
            self.x + (pixel.x() - self.width / 2) / self.scale,
            self.y - (pixel.y() - self.height / 2) / self.scale,
        )

    def pixel(self, x: float, y: float) -> QPointF:
        right, down = (x - self.x) * self.scale, (self.y - y) * self.scale
        return QPointF(self.width / 2 + right, self.height / 2 + down)

    def pixels(self, xy: Floats) -> Floats:
        """An axis at a time, which is five times as fast as NumPy's broadcasting of pairs."""
        found = np.array(xy, float)
        axes = (self.x, self.scale, self.width), (self.y, -self.scale, self.height)
        for axis, (middle, scale, size) in enumerate(axes):
            along = found[..., axis]
            along -= middle
            along *= scale
            along += size / 2
        return found

    def rectangle(self, box: Box) -> QRectF:
        west, south, east, north = box
        return QRectF(self.pixel(west, north), self.pixel(east, south))
