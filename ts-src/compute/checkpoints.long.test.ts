import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "vitest";
import { npyFile } from "../data/binary/npy.js";
import { quantize } from "../data/quantize.js";
import { folder, saved } from "../data/testing/files.js";
import { askOracle } from "../model/testing/oracle.js";
import { range } from "../support/lists.js";
import { Random } from "../vectors/random.js";
import { matmul } from "./compute.js";
import { flattened, weightsSeen } from "./testing/stored.js";

const formats = { NVFP4A16: "nvfp4", MXFP4A16: "mxfp4", MXFP6A16: "mxfp6_e2m3", MXFP8A16: "mxfp8" };
type Decoded = Record<string, unknown[]>;

/** compressed-tensors decodes into bf16, which rounds NVFP4's two scales and their product. */
function assertSame(seen: number[], decoded: unknown, format: string): void {
  const expected = flattened(decoded);
  if (format !== "nvfp4") return assert.deepEqual(seen, expected, format);
  assert.equal(seen.length, expected.length);
  for (const [i, x] of expected.entries())
    assert.ok(Math.abs((seen[i] ?? NaN) - x) <= Math.abs(x) * 2 ** -7, `${seen[i]} is not ${x}`);
}

test("blocks agree with compressed-tensors in both directions, and with transformers", async () => {
  const random = new Random("checkpoints");
  const numbers = Float32Array.from(range(4 * 96), (i) => random.normal() * 2 ** (i >> 6));
  const weight = saved("weight.npy", npyFile([4, 96], numbers));
  const ours = (scheme: string) => join(folder, `ours-${scheme}.safetensors`);
  for (const [scheme, format] of Object.entries(formats))
    quantize(weight, { format, output: ours(scheme) });
  const read = Object.fromEntries(Object.keys(formats).map((scheme) => [scheme, ours(scheme)]));
  const answer = await askOracle<{ written: Decoded; read: Decoded }>(
    "checkpoints",
    { folder, read },
    "checkpoints",
  );
  for (const [scheme, format] of Object.entries(formats)) {
    const theirs = join(folder, `${scheme}.safetensors:weight`);
    assertSame(await weightsSeen(theirs, 96, { format }), answer.written[scheme], format);
    const seen = await weightsSeen(`${ours(scheme)}:weight`, 96, { format });
    assertSame(seen, answer.read[scheme], format);
    const options = { formatB: format, transposeB: true, lanes: 4, engine: "rtl" };
    assert.equal((await matmul(weight, theirs, options)).hardware?.sums, 16);
  }
  const experts = join(folder, "gpt-oss.safetensors:experts.down_proj");
  const decoded = answer.written["gpt-oss"];
  assertSame(await weightsSeen(experts, 96, { format: "mxfp4" }), decoded, "mxfp4");
  assertSame(await weightsSeen(`${experts}[2]`, 96, { format: "mxfp4" }), decoded?.[2], "mxfp4");
});
