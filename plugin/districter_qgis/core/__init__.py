"""Layers in and out of the engine, and the jobs that run it. No widgets."""
