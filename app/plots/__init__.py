"""Draws the engine's figure descriptions on the page."""
