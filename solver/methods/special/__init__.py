"""The dissertation's special cases. Each has `check(network)`, for its assumptions."""
