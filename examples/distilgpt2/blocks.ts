/** Two layers of distilgpt2 in block formats: what rounding between blocks costs, beside the cast. */
import { matmul, quantize } from "../../ts-src/index.js";
import { attentionInput, projectionInput, weights } from "./network.js";

const layers = {
  "transformer.h.0.attn.c_attn.weight": attentionInput,
  "transformer.h.0.mlp.c_proj.weight": projectionInput(),
};
/** The formats of the activations and of the weights. */
const pairs = [
  ["mxfp4", "mxfp4"],
  ["nvfp4", "nvfp4"],
  ["mxfp6_e2m3", "mxfp6_e2m3"],
  ["mxfp8", "mxfp8"],
  ["bf16", "mxfp4"],
] as const;
const output = "build/distilgpt2-blocks.safetensors";

const percent = (share = NaN) => `${(100 * share).toFixed(2)}%`;
const printRow = (...cells: string[]) =>
  console.log(cells.map((cell) => cell.padStart(14)).join(""));

for (const [layer, input] of Object.entries(layers)) {
  console.log(`${layer}, in sums of ${input[0]?.length} products`);
  printRow(
    "activations",
    "weights",
    "cast",
    "in log4.3",
    "rounded once",
    "each block",
    "misrounded",
  );
  for (const [format, formatB] of pairs) {
    // GPT-2's weights are K×N, and the blocks must lie along K.
    const cast = quantize(weights, { format: formatB, only: [layer], transpose: true, output });
    const { errors } = await matmul(input, `${output}:${layer}`, {
      format,
      formatB,
      transposeB: true,
    });
    const { rounded_once, between_blocks, compared } = errors;
    if (!between_blocks) throw new Error("a block format gave no errors of its own");
    printRow(
      ...[
        format,
        formatB,
        percent(cast.relative_rms_error),
        percent(cast.log4_3?.relative_rms_error),
      ],
      ...[rounded_once, between_blocks].map(({ relative }) => relative.toExponential(1)),
      `${between_blocks.misrounded}/${compared}`,
    );
  }
}

// With the rtl engine, matmul throws unless every element equals the model's exactly.
const layer = "transformer.h.0.mlp.c_proj.weight";
const options = { format: "mxfp4", lanes: 32, engine: "rtl" };
const { shape, hardware } = await matmul(layers[layer], `${weights}:${layer}`, options);
if (!hardware) throw new Error("the rtl engine gave no report");
console.log(`${layer} through ${hardware.name}`);
console.log(`  all ${shape.join("×")} elements equal the model's`);
console.log(
  `  ${hardware.beats} beats, ${hardware.clocks} clocks, ${percent(hardware.utilisation)} utilisation`,
);
