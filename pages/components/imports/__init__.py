"""Panels that bring a facility list or travel times into the open scenario."""
