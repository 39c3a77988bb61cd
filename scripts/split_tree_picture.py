"""Make docs/images/split-tree.png: both kinds of tree over Providence's blocks.

python scripts/split_tree_picture.py providence.zip
"""

import sys
from pathlib import Path

import geopandas as gpd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from districter import read_blocks
from districter.cluster.splittree.sketch import sketch_tree

TARGET = Path(__file__).resolve().parent.parent / "docs/images/split-tree.png"
KINDS = {"qptas": "Talwar's split tree", "ptas": "Arora's quadtree"}


def main(source: str) -> None:
    blocks = read_blocks(source)
    shapes = gpd.GeoSeries(blocks.projection.shapes(blocks.shapes))
    west, south, east, north = shapes.total_bounds
    figure = Figure((11, 6.2), layout="constrained")
    for axes, (kind, title) in zip(figure.subplots(1, 2), KINDS.items(), strict=True):
        shapes.plot(ax=axes, facecolor="#e8edf2", edgecolor="white", linewidth=0.4)
        sketch = sketch_tree(blocks.xy, blocks.population, 15, kind, seed=1)
        widths = 3 * 0.72**sketch.depths
        axes.add_collection(LineCollection(list(sketch.segments), color="#26303a", lw=widths))
        axes.scatter(*sketch.portals.T, s=16, color="#EE7733", edgecolor="white", lw=0.5, zorder=3)
        axes.set(xlim=(west - 0.3, east + 0.3), ylim=(south - 0.3, north + 0.3), title=title)
        axes.set_axis_off()
    figure.savefig(TARGET, dpi=110)


if __name__ == "__main__":
    main(*sys.argv[1:])
