"""The report of .ci/measured."""

from collections import Counter
from pathlib import Path

from coverage import Coverage

LEFT_OUT = """\
Left out: compiled kernels and JavaScript. Servers and workers count, but for those that a test
kills. A rule that is called only from a kernel counts as not run."""


def main() -> None:
    coverage = Coverage()
    coverage.combine(strict=True)
    statements: Counter[str] = Counter()
    missed: Counter[str] = Counter()
    for top in ("pages", "solver"):
        for path in Path(top).rglob("*.py"):
            _, found, _, missing, _ = coverage.analysis2(str(path))
            folder = "/".join(path.parent.parts[: 3 if top == "pages" else 2])
            for name in (folder, f"all of {top}", "total"):
                statements[name] += len(found)
                missed[name] += len(missing)
    print(f"\n{'Coverage':<30}{'Statements':>11}{'Not run':>9}{'Run':>9}")
    for name in sorted(statements, key=lambda name: (name.startswith(("all", "total")), name)):
        share = 100 - 100 * missed[name] / max(1, statements[name])
        print(f"{name:<30}{statements[name]:>11,}{missed[name]:>9,}{share:>7.1f} %")
    print(LEFT_OUT)


if __name__ == "__main__":
    main()
