"""Blocks decoded and cast by gfloat and by gguf. Nothing here comes from the model.

In: a JSON list of [job, format, blocks]. A block of codes is its scale, then its elements. Out: for
each block, its values as text or, from a cast, its codes.
"""

import json
import sys
from collections.abc import Callable
from typing import Any

import gfloat
import numpy as np
from gfloat import formats
from gguf import GGMLQuantizationType, quants

Block = list[Any]

NVFP4 = gfloat.BlockFormatInfo(
    "nvfp4", formats.format_info_ocp_e2m1, 16, formats.format_info_ocp_e4m3
)


def block_info(name: str) -> gfloat.BlockFormatInfo:
    return getattr(formats, "format_info_" + {"mxfp4": "mxfp4_e2m1"}.get(name, name), NVFP4)


def gfloat_decode(name: str, codes: Block) -> Block:
    return [str(value) for value in gfloat.decode_block(block_info(name), codes)]


def gfloat_cast(name: str, values: Block) -> Block:
    """NVIDIA's scale is the largest magnitude over the largest element, as an e4m3."""
    info, array = block_info(name), np.array(values, dtype=float)
    if info is NVFP4:
        scale = gfloat.round_float(info.stype, np.abs(array).max() / info.etype.max, sat=True)
    else:
        scale = gfloat.compute_scale_amax(info.etype.emax, array)
    return [int(code) for code in gfloat.encode_block(info, scale, array / scale)]


def gguf_decode(name: str, codes: Block) -> Block:
    """A byte has elements j and j + half. Four blocks of NVFP4 are stored together."""
    scale, *elements = codes
    half = len(elements) // 2
    packed = [low | high << 4 for low, high in zip(elements[:half], elements[half:], strict=True)]
    copies = 4 if name == "nvfp4" else 1
    stored = np.array([scale] * copies + packed * copies, dtype=np.uint8)
    values = quants.dequantize(stored, GGMLQuantizationType[name.upper()])
    return [str(float(value)) for value in values[: len(elements)]]


def gguf_cast(name: str, values: Block) -> Block:
    array = np.array(values, dtype=np.float32)
    scale, *packed = quants.quantize(array, GGMLQuantizationType[name.upper()]).tolist()
    return [scale] + [byte & 15 for byte in packed] + [byte >> 4 for byte in packed]


def main() -> None:
    jobs: dict[str, Callable[[str, Block], Block]] = {
        job.__name__: job for job in (gfloat_decode, gfloat_cast, gguf_decode, gguf_cast)
    }
    with np.errstate(all="ignore"):
        answers = [
            [jobs[job](name, block) for block in blocks]
            for job, name, blocks in json.load(sys.stdin)
        ]
    json.dump(answers, sys.stdout)


if __name__ == "__main__":
    main()
