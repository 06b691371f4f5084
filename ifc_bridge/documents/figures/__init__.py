"""Figures as SVG, measured in millimetres of the page."""
