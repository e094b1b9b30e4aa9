"""A whole workspace as one file.

It is a zip of `relief-workspace.json`, a file of JSON lines for each table, and the road networks.
The first gives the version of the schema, each table's number of rows and each network's SHA-256.
The zip holds no key to any workspace, table or shared link.
"""

from solver.files.archives import paths_in

MANIFEST = "relief-workspace.json"
# Each gets a new value on the way out, and again on the way in.
SECRETS = {("exercises", "display"), ("exercise_tables", "token")}
# What stands for the workspace's key.
OWNER = "owner"
# The other jobs are short steps, which are taken again when needed. An import names server files.
KEPT_TASKS = ("solve", "advice", "study")


def is_workspace_file(data: bytes) -> bool:
    return any(path.name == MANIFEST for path in paths_in(data))
