"""GGUF files as the gguf package writes and decodes them.

In: JSON {folder}. Writes model.gguf, and the same tensors in two files that are laid out otherwise.
Out: the values of each tensor, which is named for its type.
"""

import json
import sys
from pathlib import Path

import numpy as np
from gguf import GGMLQuantizationType as Type
from gguf import GGUFEndian, GGUFReader, GGUFWriter, dequantize, quantize

SHAPE = (2, 3, 128)


def write(path: Path, alignment: int = 32, order: GGUFEndian = GGUFEndian.LITTLE) -> None:
    random = np.random.default_rng(1)
    writer = GGUFWriter(path, "llama", endianess=order)
    writer.add_custom_alignment(alignment)
    writer.add_token_list([f"token é{i}" for i in range(70_000 if alignment == 32 else 1)])
    writer.add_token_scores([0.5, 1.5])
    writer.add_array("nested", [[1, 2], [3]])
    writer.add_bool("flag", True)
    writer.add_uint64("count", 2**40)
    spread = 2.0 ** random.integers(-8, 8, (*SHAPE[:2], 1))
    weights = (random.normal(size=SHAPE) * spread).astype(np.float32)
    for kind in (Type.F32, Type.F16, Type.BF16, Type.Q4_0, Type.Q8_0, Type.MXFP4):
        writer.add_tensor(kind.name, quantize(weights, kind), raw_dtype=kind)
    # The package decodes NVFP4 and has no cast to it, so these are random bytes with finite scales.
    groups = random.integers(0, 256, (*SHAPE[:2], 2, 36), np.uint8)
    groups[..., :4] %= 0x7F
    writer.add_tensor("NVFP4", groups.reshape(*SHAPE[:2], -1), raw_dtype=Type.NVFP4)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


if __name__ == "__main__":
    folder = Path(json.load(sys.stdin)["folder"])
    write(folder / "model.gguf")
    write(folder / "aligned.gguf", alignment=4096)
    write(folder / "big-endian.gguf", alignment=8, order=GGUFEndian.BIG)
    tensors = GGUFReader(folder / "aligned.gguf").tensors
    json.dump({t.name: dequantize(t.data, t.tensor_type).tolist() for t in tensors}, sys.stdout)
