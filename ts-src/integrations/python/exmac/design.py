"""A generated design in memory, and what its ports mean to a framework."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from .command import Option, UsageError, run


@dataclass(frozen=True)
class Port:
    name: str
    direction: Literal["input", "output"]
    width: int


@dataclass(frozen=True)
class Design:
    manifest: dict[str, Any]
    files: dict[str, str] = field(repr=False)
    """The text of everything that `exmac generate` wrote, by relative path."""

    @property
    def name(self) -> str:
        return str(self.manifest["name"])

    @property
    def verilog(self) -> str:
        return self.files[f"{self.name}.v"]

    @property
    def ports(self) -> list[Port]:
        return [Port(p["name"], p["direction"], p["width"]) for p in self.manifest["ports"]]

    def bus(self, prefix: str) -> dict[str, Port]:
        """The ports whose names start with a prefix, by the rest of their names."""
        return {p.name.removeprefix(prefix): p for p in self.ports if p.name.startswith(prefix)}

    def streams(self) -> tuple[dict[str, Port], dict[str, Port]]:
        """A MAC's input and output, each by field: `valid`, `ready`, `last` and the payload."""
        if self.manifest["design"] == "gemm":
            raise UsageError("gemm has buses and no streams: use exmac.litex.add_gemm")
        if self.manifest["interface"] == "axis":
            return self.bus("s_axis_t"), self.bus("m_axis_t")
        others = ("clk", "rst", "aresetn", "out_")
        inputs = [port for port in self.ports if not port.name.startswith(others)]
        return {port.name.removeprefix("in_"): port for port in inputs}, self.bus("out_")

    def connections(self, clock: Any, reset: Any, wires: dict[Port, Any]) -> dict[str, Any]:
        """The keywords of an `Instance`, in Migen or Amaranth. `reset` is active high."""
        resets = {"i_aresetn": ~reset} if self.manifest["reset"] == "low" else {"i_rst": reset}
        rest = {f"{port.direction[0]}_{port.name}": wire for port, wire in wires.items()}
        return {"i_clk": clock, **resets, **rest}

    def write(self, folder: str | Path) -> None:
        """Writes the files, each whole or not at all. One that has not changed keeps its date."""
        for name, text in self.files.items():
            path = Path(folder, name)
            if path.is_file() and path.read_bytes() == text.encode():
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=path.parent) as scratch:
                Path(scratch, "new").write_bytes(text.encode())
                Path(scratch, "new").replace(path)


def generate(design: str = "mac", **options: Option) -> Design:
    """`exmac generate`, with its flags as keywords: `generate("acc", format="e4m3", lanes=4)`."""
    with TemporaryDirectory() as folder:
        manifest = json.loads(run("generate", design, json=True, output=folder, **options))
        paths = sorted(path for path in Path(folder).rglob("*") if path.is_file())
        files = {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}
    return Design(manifest, files)
