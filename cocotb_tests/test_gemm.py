"""One cocotb test for each case of a matrix engine's vector file. test_vectors.py is its like."""

from collections.abc import Awaitable, Callable
from random import Random
from typing import Any

import cocotb
from cocotb.triggers import select
from driver import MismatchError, power_up, record_outcome
from gemm_engine import Engine
from gemm_traffic import TRAFFIC
from golden import Case, load_manifest, load_vectors

MANIFEST = load_manifest()
VECTORS = load_vectors()
CASES = {case.name: case for case in VECTORS.cases}


async def play(dut: Any, case: Case, traffic: Callable[[Engine, Case], Awaitable[None]]) -> None:
    dut.clk.value = 0
    engine = Engine(dut, MANIFEST, Random(f"{VECTORS.seed} {case.name}"))
    await power_up(dut)
    await engine.edge
    engine.reset_port.drive(asserted=False)
    failure = None
    try:
        await select(engine.watch(), traffic(engine, case))
    except MismatchError as error:
        failure = error
    record_outcome(case.name, engine.checked, engine.clock, failure)


@cocotb.test()
@cocotb.parametrize(name=list(CASES))
async def golden_case(dut: Any, name: str) -> None:
    await play(dut, CASES[name], TRAFFIC[CASES[name].traffic])
