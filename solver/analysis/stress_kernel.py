"""One stop of every replay, for a team that works in shifts."""

import numpy as np

from solver.model.arrays import Floats
from solver.rules.timing import Shifts, arrival_time, finish_time, start_time
from solver.runtime.kernels import kernel


@kernel
def finishes(
    shifts: Shifts, team: int, free: Floats, trip: Floats, ready: Floats, work: Floats
) -> Floats:
    finish = np.empty(len(free))
    for replay in range(len(free)):
        arrival = arrival_time(shifts, team, free[replay], trip[replay])
        start = start_time(shifts, team, arrival, ready[replay])
        finish[replay] = finish_time(shifts, team, start, work[replay])
    return finish
