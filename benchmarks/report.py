"""The table of targets that a benchmark ends with."""

# What was measured, its value, its target, and whether that is met.
Row = tuple[str, str, str, bool]


def report(rows: list[Row]) -> int:
    """Print the rows as Markdown, and return the exit status."""
    print("| Measure | Result | Target | |\n|---|---|---|---|")
    for what, value, target, met in rows:
        print(f"| {what} | {value} | {target} | {'met' if met else 'missed'} |")
    return 0 if all(met for *_, met in rows) else 1
