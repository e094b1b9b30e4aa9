"""The schedule board: the one chart of who is where when, and the gestures on it."""
