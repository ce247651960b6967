import type { Command } from "commander";
import { configureCompute } from "./compute.js";

export function configure(command: Command): void {
  configureCompute(
    command,
    "matmul",
    "exmac matmul x.npy model.safetensors:fc.weight --transpose-b --engine rtl -o y.npy",
    "exmac matmul x.npy model.safetensors.index.json:fc.weight --format-b e4m3 --transpose-b --scales",
    "exmac matmul x.npy model.gguf:blk.0.ffn_up.weight --format-b mxfp4 --transpose-b",
  );
}
