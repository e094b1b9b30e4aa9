"""JSON in and out."""

import json
import re
from collections import Counter
from typing import Any

from solver.files.decoding import decode
from solver.files.storage import StrPath, read_bytes
from solver.model.errors import Fault, InputError, ignore, refusal
from solver.model.scenario_checks import capped

_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def parse_json(text: str, faults: list[Fault]) -> Any:
    """Parse it. A key given twice, of which JSON readers keep the last, is added to `faults`."""

    def checked(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        row = dict(pairs)
        if len(row) < len(pairs):
            name = row["name"] if isinstance(row.get("name"), str) else None
            faults.extend(
                Fault(f'"{key}" is given {count} times.', "Keep one.", name=name)
                for key, count in Counter(key for key, _ in pairs).items()
                if count > 1
            )
        return row

    try:
        data = json.loads(text, object_pairs_hook=checked)
        if _SURROGATE.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        problem = f"The JSON breaks at line {error.lineno}, column {error.colno}: {error.msg}."
        mend = "Look there for a missing or extra comma, quote or bracket."
        raise refusal(problem, mend) from None
    except UnicodeError:
        raise refusal("The JSON has half of a \\u character pair.", "Remove it.") from None
    except (RecursionError, ValueError):
        raise refusal("The JSON is nested too deeply, or has an endless number.") from None
    return data


def read_json(path: StrPath) -> Any:
    faults: list[Fault] = []
    data = parse_json(decode(read_bytes(path), ignore), faults)
    if faults:
        raise InputError(capped(faults))
    return data


def json_bytes(data: dict[str, Any]) -> bytes:
    """One line for each row of a table, which is easy to read and to compare."""
    line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode

    def part(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n  " + ",\n  ".join(map(line, value)) + "\n ]"
        return line(value)

    body = ",\n".join(f" {line(key)}: {part(value)}" for key, value in data.items())
    return f"{{\n{body}\n}}\n".encode()
