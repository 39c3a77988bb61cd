"""Layers in and out of the engine, and the plan that a pair of layers holds. No widgets."""
