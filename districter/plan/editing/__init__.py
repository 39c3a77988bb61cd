"""Plans under edit, without a window: strokes, undo, locks and running totals."""
