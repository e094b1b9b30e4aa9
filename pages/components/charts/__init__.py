"""One chart, one function, one file. Each returns a plotly figure."""
