"""A solve, as the Plan and Compare pages set it up and show it."""
