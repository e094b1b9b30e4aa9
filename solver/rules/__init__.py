"""The problem as arrays, and each rule of the model once."""
