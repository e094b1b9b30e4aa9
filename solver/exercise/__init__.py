"""Tabletop exercises, built on replanning."""
