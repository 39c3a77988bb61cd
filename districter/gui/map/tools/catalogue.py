"""The tools by name, in the order of the toolbar."""

from districter.gui.map.tools.base import Tool
from districter.gui.map.tools.clicking import Linker, Picker, Pinner
from districter.gui.map.tools.painting import Brush, Eraser, Lasso, Rectangle

TOOLS: dict[str, type[Tool]] = {
    "pan": Tool,
    "brush": Brush,
    "rectangle": Rectangle,
    "lasso": Lasso,
    "eraser": Eraser,
    "pick": Picker,
    "link": Linker,
    "pin": Pinner,
}
