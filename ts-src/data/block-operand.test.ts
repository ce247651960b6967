import assert from "node:assert/strict";
import { join } from "node:path";
import fc from "fast-check";
import { test } from "vitest";
import type { BlockFormat } from "../formats/format.js";
import { blockFormats, parseFormat } from "../formats/parse.js";
import { castBlock } from "../model/block.js";
import { fromNumber } from "../model/double.js";
import { chunks, range } from "../support/lists.js";
import { loadJob, type JobOptions } from "./job.js";
import { quantize } from "./quantize.js";
import type { DataSource } from "./read.js";
import { checkpointOf, folder, refuses, saved, type TestTensor } from "./testing/files.js";

const file = (tensors: Record<string, TestTensor>) => saved("m.safetensors", checkpointOf(tensors));
const operand = (source: DataSource, name: string, options?: JobOptions) =>
  loadJob("sum", [source], { a: parseFormat(name), b: undefined }, options).a;

/** Few bits make ties, and scales at both ends of their range make blocks saturate or vanish. */
const blocks = fc
  .tuple(
    fc.constantFrom(-1070, -140, -131, -14, -6, 0, 3, 120, 140),
    fc.array(
      fc.oneof(
        { weight: 40, arbitrary: fc.integer({ min: -64, max: 64 }) },
        { weight: 20, arbitrary: fc.double({ min: -64, max: 64, noNaN: true }) },
        { weight: 1, arbitrary: fc.constantFrom(NaN, Infinity, -Infinity, -0) },
      ),
      { minLength: 1, maxLength: 70, size: "max" },
    ),
  )
  .map(([power, values]) => values.map((x) => x * 2 ** power));

test.each(blockFormats)("the cast to %s is the model's", (name) => {
  const format = parseFormat(name) as BlockFormat;
  fc.assert(
    fc.property(blocks, (values) => {
      const expected = chunks(values, format.block.size).map((block) =>
        castBlock(format, block.map(fromNumber)),
      );
      const { codes, blocks } = operand(values, name);
      assert.deepEqual(
        [[...(blocks?.codes ?? [])], [...codes]],
        [
          expected.map(({ scale }) => scale),
          expected.flatMap(({ elements }) => elements.map(({ code }) => Number(code))),
        ],
      );
    }),
    { seed: 1, numRuns: 40 },
  );
});

test("text is cast from its digits, for the scale as well", () => {
  const values = (...numerals: string[]) => [...operand(numerals, "mxfp4").values];
  assert.deepEqual(values("6", "2.5", "2.50000000000000000001"), [6, 2, 3]);
  assert.deepEqual(values("7.99999999999999999999", "0.5"), [6, 0.5]);
  assert.deepEqual(values("8", "0.5"), [8, 0]);
  assert.deepEqual(values("1e999", "1"), [6 * 2 ** 127, 0]);
  assert.deepEqual(values("1e-999", "0"), [0, 0]);
});

test("the counts and notes say what the cast did", () => {
  const { counts } = operand([7.5, 2.25, 0.125, 1], "mxfp4");
  assert.deepEqual(counts, { rounded: 1, flushed: 1, out_of_range: 1, non_finite: 0 });
  assert.match(operand([1, NaN], "mxfp4").source.notes.join(), /makes 1 whole block NaN/);
  assert.match(operand([1e-3, 1e-4], "nvfp4").source.notes.join(), /too little range for 1 block/);
});

/** No cast would choose these scales, since the elements are small. */
const gptOss: Record<string, TestTensor> = {
  w_blocks: ["U8", [2, 1, 2, 16], range(64).map((i) => (i < 32 ? 0x21 : 0x9a))],
  w_scales: ["U8", [2, 1, 2], [127, 0, 254, 130]],
};

test("stored blocks keep their codes, in any format that has them all", () => {
  const path = file(gptOss);
  const { codes, blocks, source } = operand(`${path}:w`, "mxfp4");
  assert.deepEqual([...(blocks?.codes ?? [])], [127, 0, 254, 130]);
  assert.deepEqual([...codes.subarray(62, 66)], [1, 2, 10, 9]);
  assert.match(source.notes.join(), /as they are stored/);
  assert.deepEqual([...(operand(`${path}:w[1]`, "mxfp8").blocks?.codes ?? [])], [254, 130]);
  const again = operand(`${path}:w[0]`, "nvfp4");
  assert.match(again.source.notes.join(), /not stored as nvfp4, so its values are cast again/);
});

test("blocks across the inner axis, and codes with no scales, are refused", () => {
  const path = file({
    w_packed: ["U8", [32, 16], range(512).map(() => 0x11)],
    w_scale: ["U8", [32, 1], range(32)],
  });
  const formats = { a: parseFormat("bf16"), b: parseFormat("mxfp4") };
  const product = (options: JobOptions) =>
    loadJob("matmul", [range(32), `${path}:w`], formats, options);
  refuses(() => product({}), /across the product's inner axis: pass --transpose-b/);
  assert.deepEqual([...(product({ transposeB: true }).b?.blocks?.codes ?? [])], range(32));
  const tall = file({
    w_packed: ["U8", [2, 16], range(32).fill(0x11)],
    w_scale: ["U8", [2, 1], [1, 2]],
  });
  refuses(
    () => loadJob("matmul", [[1, 2], `${tall}:w`], formats),
    /make them with quantize --transpose and pass --transpose-b/,
  );
  const codes = saved("codes.hex", "1\n7\n");
  refuses(() => operand(codes, "mxfp4"), /codes with no scales beside them.*use e2m1/);
});

test("packed bytes that have lost their scales never pass for values unnoticed", () => {
  const bytes: TestTensor = ["U8", [1, 16], range(16).fill(0x77)];
  refuses(() => operand(file({ w_blocks: bytes }), "mxfp4"), /packed, and no scales/);
  assert.match(
    operand(file({ w: bytes }), "mxfp4").source.notes.join(),
    /bytes are taken as values/,
  );
});

test("words that pack several elements beside a scale, as MLX's do, are refused", () => {
  const bytes = range(16).fill(0x22);
  for (const tensors of [
    { "l.weight": ["U32", [1, 4], bytes], "l.scales": ["U8", [1, 1], [127]] },
    {
      "l.weight": ["I32", [1, 4], range(4).fill(0x22222222)],
      "l.weight_scale": ["U8", [1, 1], [127]],
    },
  ]) {
    const source = `${file(tensors)}:l.weight`;
    refuses(() => operand(source, "mxfp4"), /packed in an unknown way/);
    refuses(() => operand(source, "bf16", { scales: true }), /packed in an unknown way/);
  }
  assert.deepEqual([...operand(file({ w: ["I32", [2], [2, 3]] }), "mxfp4").values], [2, 3]);
});

test("packed FP6 is not taken for e2m3 where e3m2 is asked for", () => {
  const path = file({ w_packed: ["U8", [1, 24], range(24)], w_scale: ["U8", [1, 1], [127]] });
  for (const format of ["mxfp6_e3m2", "e3m2"])
    refuses(() => operand(`${path}:w`, format), /only e2m3 is unpacked/);
});

test("an NVFP4 scale's sign is ignored, and its bytes are not taken for E8M0", () => {
  const w_packed: TestTensor = ["U8", [1, 16], range(16).fill(0x22)];
  const withScales = (dtype: string) =>
    `${file({ w_packed, w_scale: [dtype, [1, 2], [0x38, 0xb8]] })}:w`;
  assert.deepEqual([...operand(withScales("F8_E4M3"), "nvfp4").values], range(32).fill(1));
  refuses(() => operand(withScales("U8"), "nvfp4"), /may be e4m3 or E8M0/);
});

test("a slice that quantize wrote is read back under its name", () => {
  const output = join(folder, "slice.safetensors");
  quantize(`${file({ e: ["F32", [2, 2], [1, 2, 3, 4]] })}:e[1]`, { format: "mxfp4", output });
  assert.deepEqual([...operand(`${output}:e[1]`, "mxfp4").values], [3, 4]);
});
