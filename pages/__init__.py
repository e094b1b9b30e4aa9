"""The dashboard: one short script a page, and what they share in `components`."""
