"""Independent checks of plans and replans. They share no arithmetic with `rules`."""
