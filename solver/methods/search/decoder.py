"""Kernels that serve hospitals in a given order: each draws its stock, and starts when it can."""

import math
from typing import NamedTuple

from solver.methods.search.terms import Terms
from solver.model.arrays import Floats, Ints
from solver.rules.network import OPEN
from solver.rules.stock import TOO_LITTLE, Stock, draw_in_time, draw_soonest, take
from solver.rules.timing import arrival_time, finish_time, lateness_cost, start_time
from solver.runtime.kernels import inner_kernel, tight_kernel

# Columns of `Solution.visits`. `SOURCE` is the DC to wait for, or `OPEN`.
HOSPITAL, TEAM, SOURCE = range(3)
UNSERVED = -1


class Solution(NamedTuple):
    """All hospitals in one order, in which teams visit them and they draw stock. The rest is by
    place in that order, which takes `units` from `rows` in the parts from `first_part[place]` on.
    Only `waited` is by hospital: its start if it waited for stock, or else 0.
    """

    visits: Ints
    finish: Floats
    cost: Floats
    waited: Floats
    first_part: Ints
    rows: Ints
    units: Floats


class State(NamedTuple):
    """Where decoding stands: when each team is free, its last stop, and the stock that is left."""

    free: Floats
    last: Ints
    stock: Stock


@tight_kernel
def decode(terms: Terms, state: State, solution: Solution, redraw: bool) -> float:
    """Fill in a solution from its visits, and its parts too if `redraw`. Return its cost."""
    rewind(terms, state, solution)
    total = 0.0
    for place in range(len(solution.visits)):
        total += visit(terms, state, solution, place, redraw)
        if total == math.inf:
            break
        move_past(terms, state, solution, place)
    return total


@inner_kernel
def rewind(terms: Terms, state: State, solution: Solution) -> None:
    stock, places = state.stock, len(solution.visits)
    for team in range(len(state.free)):
        state.free[team], state.last[team] = terms.release[team], places + team
    for store in range(len(stock.spare)):
        stock.oldest[store], stock.spare[store] = stock.first[store], 0.0
    for row in range(len(stock.left)):
        stock.left[row] = terms.quantity[row]
        stock.spare[terms.store[row]] += terms.quantity[row]
    for place in range(places):
        if solution.visits[place, TEAM] != UNSERVED:
            reserve(terms, stock, solution.visits[place, HOSPITAL], 1)


@inner_kernel
def reserve(terms: Terms, stock: Stock, hospital: int, sign: int) -> None:
    """Keep back the order of a hospital that has a DC of its own, or with -1 release it."""
    if terms.fixed_dc[hospital] != OPEN:
        for item in range(terms.orders.shape[1]):
            store = item * terms.nearest_dcs.shape[1] + terms.fixed_dc[hospital]
            stock.spare[store] -= sign * terms.orders[hospital, item]


@inner_kernel
def visit(terms: Terms, state: State, solution: Solution, place: int, redraw: bool) -> float:
    """Work out one place, and return its cost: infinite if the trip or the stock is lacking."""
    hospital, team = solution.visits[place, HOSPITAL], solution.visits[place, TEAM]
    if team == UNSERVED:
        solution.first_part[place + 1], solution.cost[place] = solution.first_part[place], 0.0
        return 0.0
    trip = terms.hours[min(state.last[team], len(terms.hours) - 1), hospital]
    if trip == math.inf:
        return math.inf
    arrival = arrival_time(terms.shifts, team, state.free[team], trip)
    start = unhindered = start_time(terms.shifts, team, arrival, terms.ready[hospital])
    if redraw:
        start = _draw(terms, state.stock, solution, place, start)
        if start == math.inf:
            return math.inf
    else:
        for part in range(solution.first_part[place], solution.first_part[place + 1]):
            row = solution.rows[part]
            there = state.stock.arrival[row] + terms.delivery[hospital, terms.store[row]]
            start = start_time(terms.shifts, team, start, there)
    finish = finish_time(terms.shifts, team, start, terms.service[hospital])
    cost = cost_of(terms, hospital, finish) + terms.travel_price * trip
    solution.waited[hospital] = start if start > unhindered else 0.0
    solution.finish[place], solution.cost[place] = finish, cost
    return cost


@inner_kernel
def cost_of(terms: Terms, hospital: int, finish: float) -> float:
    lateness = lateness_cost(terms.weight[hospital], terms.due[hospital], finish)
    return lateness + terms.time_price[hospital] * finish


@inner_kernel
def move_past(terms: Terms, state: State, solution: Solution, place: int) -> None:
    hospital, team = solution.visits[place, HOSPITAL], solution.visits[place, TEAM]
    if team != UNSERVED:
        state.free[team], state.last[team] = solution.finish[place], hospital
    for part in range(solution.first_part[place], solution.first_part[place + 1]):
        row, fixed = solution.rows[part], terms.fixed_dc[hospital] != OPEN
        take(state.stock, terms.store[row], row, solution.units[part], fixed)


@inner_kernel
def _draw(terms: Terms, stock: Stock, solution: Solution, place: int, start: float) -> float:
    """Write a place's parts, and return its start, which is later if it must wait for them."""
    hospital, team = solution.visits[place, HOSPITAL], solution.visits[place, TEAM]
    dc = _source(terms, stock, hospital, solution.visits[place, SOURCE], start)
    for waited in range(2):
        if _draw_by(terms, stock, solution, place, dc, start):
            return start
        if not waited:
            start = start_time(terms.shifts, team, start, _supplied(terms, stock, hospital, dc))
        if start == math.inf:
            break
    return math.inf


@inner_kernel
def _source(terms: Terms, stock: Stock, hospital: int, wish: int, start: float) -> int:
    """The one DC to draw on, or `OPEN` for all of them."""
    if terms.fixed_dc[hospital] != OPEN:
        return terms.fixed_dc[hospital]
    if wish != OPEN and _supplied(terms, stock, hospital, wish) < math.inf:
        return wish
    chosen, soonest = OPEN, math.inf
    for dc in terms.nearest_dcs[hospital] if terms.single else terms.nearest_dcs[hospital, :0]:
        if chosen == OPEN or soonest > start:
            time = _supplied(terms, stock, hospital, dc)
            if chosen == OPEN or time < soonest:
                chosen, soonest = dc, time
    return chosen


@inner_kernel
def _supplied(terms: Terms, stock: Stock, hospital: int, dc: int) -> float:
    """When every item can be there at the earliest."""
    hours, fixed, time = terms.delivery[hospital], terms.fixed_dc[hospital] != OPEN, 0.0
    for item in range(terms.orders.shape[1]):
        low, high = _stores(terms, item, dc)
        wanted = terms.orders[hospital, item]
        time = max(time, draw_soonest(stock, low, high, hours, wanted, fixed)[0])
    return time


@inner_kernel
def _draw_by(
    terms: Terms, stock: Stock, solution: Solution, place: int, dc: int, start: float
) -> bool:
    hospital, end = solution.visits[place, HOSPITAL], solution.first_part[place]
    hours, fixed = terms.delivery[hospital], terms.fixed_dc[hospital] != OPEN
    for item in range(terms.orders.shape[1]):
        low, high = _stores(terms, item, dc)
        parts = draw_in_time(stock, low, high, hours, terms.orders[hospital, item], fixed, start)
        if parts == TOO_LITTLE:
            return False
        for part in range(parts):
            solution.rows[end], solution.units[end] = stock.rows[part], stock.units[part]
            end += 1
    solution.first_part[place + 1] = end
    return True


@inner_kernel
def _stores(terms: Terms, item: int, dc: int) -> tuple[int, int]:
    dcs = terms.nearest_dcs.shape[1]
    return (item * dcs, item * dcs + dcs) if dc == OPEN else (item * dcs + dc, item * dcs + dc + 1)
