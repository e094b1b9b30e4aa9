"""Flows, packing and shortage: what the methods share."""
