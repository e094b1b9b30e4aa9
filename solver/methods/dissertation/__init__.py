"""The dissertation's heuristics and special cases."""
