"""Replanning with the past frozen, and tabletop exercises built on it."""
