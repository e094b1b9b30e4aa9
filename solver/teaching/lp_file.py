"""The chapter 3 model of a scenario, as a file that any MIP solver reads."""

from pathlib import Path
from tempfile import TemporaryDirectory

from solver.methods.model import Model
from solver.model.scenario import Scenario
from solver.rules.network import Network

# Some readers take no line over 255 bytes.
NAME_LENGTH = 50


def lp_file(scenario: Scenario) -> str:
    """CPLEX LP format. Opening comments say which site or batch each number stands for."""
    network = Network.of(scenario)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "model.lp"
        Model(network).problem.writeLP(str(path))
        model = path.read_text(encoding="ascii")
    numbered = {
        "hospital": [hospital.name for hospital in scenario.hospitals],
        "batch": network.batch_names,
        "DC": [dc.name for dc in scenario.dcs],
    }
    comments = [
        f"Least weighted lateness for {_quoted(scenario.name)}",
        "Variables: units_BATCH_HOSPITAL, uses_BATCH_HOSPITAL, source_DC_HOSPITAL,",
        "start_HOSPITAL and tardiness_HOSPITAL. Times are hours from time zero.",
        *(
            f"{kind} {number}: {_quoted(name)}"
            for kind, names in numbered.items()
            for number, name in enumerate(names)
        ),
    ]
    return "".join(f"\\ {comment}\n" for comment in comments) + model


def _quoted(name: str) -> str:
    """On one line, so that no name can end its comment."""
    return '"' + "".join(c if c.isprintable() else " " for c in name[:NAME_LENGTH]) + '"'
