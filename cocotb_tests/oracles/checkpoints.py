"""Quantized checkpoints as compressed-tensors and transformers write and decode them.

In: JSON {folder, read}. Writes SCHEME.safetensors for each scheme, and gpt-oss.safetensors.
`read` has a file for each scheme, with a tensor named "weight".
Out: the values that each file stands for.
"""

import json
import sys
from pathlib import Path
from typing import Any

import torch
from compressed_tensors.compressors import BaseCompressor
from compressed_tensors.quantization import preset_name_to_scheme
from compressed_tensors.quantization.utils import calculate_qparams, generate_gparam
from safetensors.torch import load_file, save_file
from transformers.integrations.mxfp4 import convert_moe_packed_tensors

COMPRESSORS = {
    "NVFP4A16": "nvfp4-pack-quantized",
    "MXFP4A16": "mxfp4-pack-quantized",
    "MXFP6A16": "mxfp6-pack-quantized",
    "MXFP8A16": "mxfp8-quantized",
}


def compress(name: str, weight: torch.Tensor) -> Any:
    scheme = preset_name_to_scheme(name, ["Linear"])
    state = {"weight": weight}
    if name.startswith("NV"):
        state["weight_global_scale"] = generate_gparam(weight.min(), weight.max())
    groups = weight.unflatten(-1, (-1, scheme.weights.group_size))
    state["weight_scale"], _ = calculate_qparams(
        groups.amin(-1), groups.amax(-1), scheme.weights, state.get("weight_global_scale")
    )
    return BaseCompressor.get_value_from_registry(COMPRESSORS[name]).compress(state, scheme)


def decompress(name: str, path: Path) -> Any:
    compressor = BaseCompressor.get_value_from_registry(COMPRESSORS[name])
    state = compressor.decompress(load_file(path), preset_name_to_scheme(name, ["Linear"]))
    return state["weight"].tolist()


def write_experts(path: Path) -> Any:
    """Random codes, since the cast of transformers needs a GPU. It decodes them transposed."""
    blocks = torch.randint(0, 256, (3, 4, 3, 16), dtype=torch.uint8)
    scales = torch.randint(20, 230, (3, 4, 3), dtype=torch.uint8)
    save_file({"experts.down_proj_blocks": blocks, "experts.down_proj_scales": scales}, path)
    return convert_moe_packed_tensors(blocks, scales).transpose(1, 2).tolist()


if __name__ == "__main__":
    request = json.load(sys.stdin)
    folder = Path(request["folder"])
    torch.manual_seed(1)
    weights = torch.randn(4, 96) * 4.0 ** torch.arange(-3, 1).unsqueeze(1)
    written = {"gpt-oss": write_experts(folder / "gpt-oss.safetensors")}
    for name in COMPRESSORS:
        save_file(compress(name, weights), folder / f"{name}.safetensors")
        written[name] = decompress(name, folder / f"{name}.safetensors")
    read = {name: decompress(name, Path(path)) for name, path in request["read"].items()}
    json.dump({"written": written, "read": read}, sys.stdout)
