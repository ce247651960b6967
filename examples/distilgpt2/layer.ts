/** distilgpt2's first attention layer through the bf16 tensor core, and its weights in log4.3. */
import { matmul, quantize } from "../../ts-src/index.js";
import { attentionInput, matrices as only, weights } from "./network.js";

// With the rtl engine, matmul throws unless every element equals the model's exactly.
const layer = "transformer.h.0.attn.c_attn.weight";
const { shape, hardware, errors } = await matmul(attentionInput, `${weights}:${layer}`, {
  format: "bf16",
  engine: "rtl",
});
if (!hardware) throw new Error("the rtl engine gave no report");
console.log(`${layer} through ${hardware.name}`);
console.log(`  all ${shape.join("×")} elements equal the model's`);
console.log(
  `  ${hardware.beats} beats, ${hardware.clocks} clocks, ${(100 * hardware.utilisation).toFixed(1)}% utilisation`,
);
console.log("  largest error, relative to the largest element:");
console.log(`    exact, then fp32  ${errors.rounded_once.relative.toExponential(1)}`);
console.log(`    plain fp32        ${errors.plain_fp32.relative.toExponential(1)}`);
console.log(`    plain bf16        ${errors.plain_same_format.relative.toExponential(1)}`);

const { count, tensors, relative_rms_error, bits_per_weight } = quantize(weights, { only });
console.log(`${count} weights of ${tensors.length} matrices in log4.3`);
console.log(`  RMS error      ${(100 * relative_rms_error).toFixed(2)}%`);
console.log(`  whole code     ${bits_per_weight.whole_code.toFixed(3)} bits (Llama 2: 6.53)`);
console.log(`  exponent only  ${bits_per_weight.exponent_only.toFixed(3)} bits (Llama 2: 6.57)`);
