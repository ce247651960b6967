"""A VexRiscv with gemm on its bus: `soc.py sim` runs it, `soc.py ulx3s` builds its bitstream."""

import argparse
import json
import random
import struct
from pathlib import Path
from typing import Any

import exmac
from exmac.litex import add_gemm
from litex.build.sim.config import SimConfig
from litex.build.sim.platform import SimFinish
from litex.soc.integration.builder import Builder
from litex.soc.integration.common import get_mem_data
from litex.tools.litex_sim import SimSoC
from litex_boards.targets.radiona_ulx3s import BaseSoC
from migen import Display, Finish, If

HERE = Path(__file__).resolve().parent
# No side is a multiple of the tensor core's four.
M, N, K = 15, 18, 61
# A simulation that hangs ends after this many clocks.
MOST_CLOCKS = 20_000_000

SOC = {
    "cpu_type": "vexriscv",
    "integrated_rom_size": 0x8000,
    "integrated_sram_size": 0x2000,
    "integrated_main_ram_size": 0x8000,
    "timer_uptime": True,
}


def write_matrices(folder: Path, seed: int) -> None:
    """Writes matrices.h: random bf16 codes of A and B, and C from exmac's bigint model."""
    rng = random.Random(seed)

    def code() -> str:
        value = rng.gauss(0, 1) * 2 ** rng.randint(-8, 8)
        return "0x" + struct.pack(">f", value)[:2].hex()

    folder.mkdir(parents=True, exist_ok=True)
    a, b = ([[code() for _ in range(K)] for _ in range(rows)] for rows in (M, N))
    files = [folder / "a.csv", folder / "b.csv"]
    for file, matrix in zip(files, (a, b), strict=True):
        file.write_text("".join(",".join(row) + "\n" for row in matrix))
    c = json.loads(exmac.run("matmul", *files, codes=True, transpose_b=True, json=True))["code"]
    lines = [f"enum {{ M = {M}, N = {N}, K = {K} }};"]
    for name, matrix in (("A_CODES", a), ("B_CODES", b), ("GOLDEN_CODES", c)):
        lines.append(f"#define {name} " + ", ".join("{" + ", ".join(row) + "}" for row in matrix))
    (folder / "matrices.h").write_text("\n".join(lines) + "\n")


def build(soc: Any, target: str, folder: Path, seed: int, **settings: Any) -> None:
    add_gemm(soc, format="bf16", out="fp32", macs=16, max_k=256, buffer_kib=8, target=target)

    # The firmware is compiled with the BIOS, and lies in main RAM when the BIOS looks for it.
    firmware = folder / "software" / "firmware"
    builder = Builder(soc, output_dir=str(folder), bios_console="disable")
    builder.add_software_package("firmware", str(HERE / "firmware"))
    write_matrices(folder / "matrices", seed)
    soc.add_constant("ROM_BOOT_ADDRESS", soc.mem_map["main_ram"])
    soc.add_config("MAIN_RAM_INIT")
    soc.init_mems = lambda **_: soc.init_ram(
        "main_ram", get_mem_data(str(firmware / "firmware.bin"), endianness="little")
    )
    builder.build(**settings)


def simulate(folder: Path, seed: int) -> None:
    soc = SimSoC(uart_name="sim", **SOC)
    soc.add_config("BIOS_NO_DELAYS")
    soc.add_config("BIOS_NO_CRC")
    soc.simulator = SimFinish()
    soc.sync += If(soc.timer0.uptime_cycles == MOST_CLOCKS, Display("FAIL: timed out"), Finish())
    soc.platform.add_source(str(HERE / "no_waves.vlt"), "verilog")
    config = SimConfig()
    config.add_clocker("sys_clk", freq_hz=soc.sys_clk_freq)
    config.add_module("serial2console", "serial")
    build(soc, "generic", folder, seed, sim_config=config, interactive=False, opt_level="O1")


def build_ulx3s(folder: Path, seed: int) -> None:
    soc = BaseSoC(device="LFE5U-85F", sys_clk_freq=50e6, with_led_chaser=False, **SOC)
    build(soc, "ecp5", folder, seed, timingstrict=True)


if __name__ == "__main__":
    targets = {"sim": simulate, "ulx3s": build_ulx3s}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=targets)
    parser.add_argument("--seed", type=int, default=1, help="of the matrices")
    arguments = parser.parse_args()
    targets[arguments.target](Path("build", "litex", arguments.target).resolve(), arguments.seed)
