"""Choosing the teams' routes, and whom they serve when supply is short."""
