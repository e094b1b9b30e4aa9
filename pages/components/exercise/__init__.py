"""The Exercise page and the players' page."""
