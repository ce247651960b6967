"""One cocotb test for each case of a vector file.

EXMAC_MANIFEST and EXMAC_VECTORS name the inputs. Each case adds a line of JSON to EXMAC_OUTCOMES,
so a case that never ran cannot be taken for one that passed.
"""

import json
import os
from pathlib import Path
from random import Random
from typing import Any

import cocotb
import traffic
from axis_driver import AxisDriver
from cocotb.clock import Clock
from cocotb.triggers import Timer
from core_driver import CoreDriver
from driver import Driver, MismatchError
from golden import Case, load_manifest, load_vectors

MANIFEST = load_manifest()
VECTORS = load_vectors()
CASES = {case.name: case for case in VECTORS.cases}
TRAFFIC = {"steady": traffic.steady, "idle": traffic.idle, "reset": traffic.reset}

# AMD's models hold every register in reset for the first 100 ns.
POWER_UP_NS = 200


async def play(dut: Any, driver: Driver, case: Case) -> None:
    await Timer(POWER_UP_NS, "ns")
    Clock(dut.clk, 10, "ns", impl="gpi").start(start_high=False)
    await driver.reset()
    if case.traffic == "paused" and isinstance(driver, AxisDriver):
        # cocotbext-axi is slow to import, and only this traffic needs it.
        from axis_pauses import paused

        await paused(dut, driver, case)
    elif case.traffic == "stalled" and isinstance(driver, AxisDriver):
        await traffic.stalled(driver, case)
    else:
        await TRAFFIC[case.traffic](driver, case)
    await driver.drain()
    for _ in range(2 * traffic.TAIL):
        await driver.tick()


@cocotb.test()
@cocotb.parametrize(name=list(CASES))
async def golden_case(dut: Any, name: str) -> None:
    dut.clk.value = 0
    kind = CoreDriver if MANIFEST["interface"] == "core" else AxisDriver
    driver = kind(dut, MANIFEST, VECTORS, Random(f"{VECTORS.seed} {name}"))
    failure = None
    try:
        await play(dut, driver, CASES[name])
    except MismatchError as error:
        failure = error
    outcome: dict[str, object] = {"name": name, "sums": driver.checked, "clocks": driver.clock}
    if failure is not None:
        outcome["mismatch"] = {
            "what": failure.what,
            "expected": failure.expected,
            "actual": failure.actual,
            "sum": None if failure.about is None else failure.about.index,
        }
    with Path(os.environ.get("EXMAC_OUTCOMES", os.devnull)).open("a") as file:
        print(json.dumps(outcome), file=file)
    if failure is not None:
        raise failure
