"""Facility lists: `open_list`, `guess_columns`, `read_sites`, and then `add_sites`."""
