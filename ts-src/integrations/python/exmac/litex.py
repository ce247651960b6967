"""Any MAC as a LiteX stream core."""

from pathlib import Path
from typing import Any

from litex.build.sim import SimPlatform
from litex.gen import LiteXModule
from litex.soc.interconnect import stream
from migen import ClockSignal, Instance, Signal

from .command import Option, UsageError
from .design import Design, Port, generate


def _add_sources(platform: Any, design: Design) -> None:
    """Writes a design into the build's folder, which is known only once the build has begun."""
    folder = Path(platform.output_dir or ".", "exmac").resolve()
    added = {Path(source[0]) for source in platform.sources}
    verilog = folder / f"{design.name}.v"
    if verilog in added and verilog.read_text("utf-8") != design.verilog:
        raise UsageError(f"two different designs are named {design.name}: give each its own name")
    design.write(folder)
    models = design.manifest["sim_sources"] if isinstance(platform, SimPlatform) else []
    for path in (verilog, *(folder / model for model in models)):
        platform.add_source(str(path))


def _endpoint(ports: dict[str, Port]) -> Any:
    built_in = ("valid", "ready", "last")
    return stream.Endpoint([(name, p.width) for name, p in ports.items() if name not in built_in])


class Mac(LiteXModule):
    """A `mac`, `acc` or `tensor` in the `sys` domain. The keywords are the design flags.

    `sink` takes beats and `source` gives results. Each is an endpoint with a field for each port
    of the design. Only with `interface="axis"` does `source` wait for `ready`.
    """

    def __init__(self, platform: Any, design: str = "mac", **options: Option) -> None:
        self.platform = platform
        self.design = generate(design, **options)
        self.sink, self.source = map(_endpoint, self.design.streams())

        # A ResetInserter reaches registers and no Instance, so the reset goes through a register.
        resetting = Signal(reset=1)
        self.sync += resetting.eq(0)

        wires = {}
        for end, ports in zip((self.sink, self.source), self.design.streams(), strict=True):
            for name, port in ports.items():
                if name in ("valid", "ready") and port.direction == "output":
                    wires[port] = Signal(name=port.name)
                    self.comb += getattr(end, name).eq(wires[port] & ~resetting)
                else:
                    wires[port] = getattr(end, name)
        connections = self.design.connections(ClockSignal(), resetting, wires)
        self.specials += Instance(self.design.name, **connections)

    def do_finalize(self) -> None:
        _add_sources(self.platform, self.design)
