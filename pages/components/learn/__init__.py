"""The lessons of the Learn page. Each has `show(bar)`, where `bar` takes its own controls."""
