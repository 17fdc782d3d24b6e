"""Functions for a worker to run in tests."""

import time

from holdshort.errors import InputError
from holdshort.plan.result import Result
from holdshort.solving import solve


def count(up_to, progress, on_number):
    print("noise on standard output")
    for number in range(up_to):
        progress(f"At {number}")
        on_number(number)
    return up_to


def hang(scenario, on_plan):
    """Offers a plan, and then heeds neither `stop` nor any time limit."""
    on_plan(solve(scenario, "rbs"))
    time.sleep(600)


def wait_for_stop(stop, progress):
    progress("Waiting")
    while not stop():
        time.sleep(0.01)
    return "stopped"


def exhaust_memory(scenario, on_plan):
    on_plan(solve(scenario, "rbs"))
    bytearray(1 << 60)


def refuse():
    raise InputError("flights.csv, row 2: no.")


def crash():
    return 1 / 0


def remember(scenario, warm_start):
    calls = 1 if warm_start is None else warm_start.memory() + 1
    plan = solve(scenario, "rbs").plan
    return Result(method="rbs", status="feasible", plan=plan, message=str(calls), memory=lambda: calls)
