"""Reinforcing bars from any exporter, measured from their geometry alone."""
