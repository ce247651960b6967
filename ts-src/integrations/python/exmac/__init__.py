"""exmac's designs in Python. `exmac.litex` and `exmac.amaranth` put them into those frameworks."""

from .command import ExmacError, Option, UsageError, run
from .design import Design, Port, generate

__all__ = ["Design", "ExmacError", "Option", "Port", "UsageError", "generate", "run"]
