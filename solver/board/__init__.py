"""Changing a plan by hand: moves, their supplies, their effects, and locks."""
