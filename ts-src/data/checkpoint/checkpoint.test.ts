import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "vitest";
import { range } from "../../support/lists.js";
import { quantize } from "../quantize.js";
import { readArray } from "../read.js";
import {
  checkpointOf,
  folder,
  refuses,
  saved,
  scaled,
  shown,
  type TestTensor,
} from "../testing/files.js";
import { tileOf } from "./tiling.js";

const file = (tensors: Record<string, TestTensor>) => saved("m.safetensors", checkpointOf(tensors));
const filled = (count: number, element: number) => new Array<number>(count).fill(element);
const ones: TestTensor = ["F8_E4M3", [2, 4], filled(8, 0x38)];

test("the F4, F6 and E8M0 types", () => {
  const path = file({
    four: ["F4", [2, 2], [0x71, 0x0c]],
    six: ["F6_E2M3", [4], [0x08, 0xfc, 0x05]],
    other: ["F6_E3M2", [4], [0x0c, 0xfc, 0x05]],
    scale: ["F8_E8M0", [3], [125, 128, 255]],
  });
  assert.equal(shown(readArray(`${path}:four`)), "2×2: 0.5 6 -2 0");
  assert.equal(shown(readArray(`${path}:six`)), "4: 1 -2 7.5 0.125");
  assert.equal(shown(readArray(`${path}:other`)), "4: 1 -2 28 0.0625");
  assert.equal(shown(readArray(`${path}:scale`)), "3: 0.25 2 NaN");
});

test("a scale is for the tensor, a row, a column or a tile, and without the flag gets a note", () => {
  for (const [name, shape, values, expected] of [
    ["fc.weight_scale", [], [3], filled(8, 3)],
    ["fc.weight_scale", [2], [3, 5], [3, 3, 3, 3, 5, 5, 5, 5]],
    ["fc.scale_weight", [2, 1], [3, 5], [3, 3, 3, 3, 5, 5, 5, 5]],
    ["fc.scale", [4], [1, 2, 3, 4], [1, 2, 3, 4, 1, 2, 3, 4]],
    ["fc.weight_scale_inv", [1, 2], [3, 5], [3, 3, 5, 5, 3, 3, 5, 5]],
  ] as const) {
    const source = `${file({ "fc.weight": ones, [name]: ["F32", [...shape], [...values]] })}:fc.weight`;
    assert.deepEqual(scaled(source), expected);
    const { notes, scales } = readArray(source);
    assert.deepEqual(
      [notes, scales],
      [[`read without its scale "${name}": --scales applies it`], undefined],
    );
  }
});

test("tiles at the edge are cut short, and an open tiling is not guessed", () => {
  assert.deepEqual(tileOf([576, 192], [5, 2], [[128, 128]]), [128, 128]);
  assert.deepEqual(tileOf([3, 40], [3, 2], [[32]]), [1, 32]);
  assert.deepEqual(tileOf([8, 100, 64], [8, 4, 1], [[32, 64]]), [1, 32, 64]);
  assert.deepEqual(tileOf([4, 6], [2, 2], []), [2, 3]);
  assert.equal(tileOf([2, 96], [2, 2], []), undefined);
  assert.equal(tileOf([6, 4], [3], []), undefined);
});

test("packed blocks, as gpt-oss, compressed-tensors and Model Optimizer store them", () => {
  const pairs = (count: number, ...values: number[]) => range(count).flatMap(() => values);
  for (const mark of ["_", "."]) {
    const path = file({
      [`w${mark}blocks`]: ["U8", [1, 2, 16], filled(32, 0xa5)],
      [`w${mark}scales`]: ["U8", [1, 2], [126, 129]],
    });
    assert.deepEqual(readArray(`${path}:w${mark}blocks`).shape, [1, 64]);
    assert.deepEqual(scaled(`${path}:w`), [...pairs(16, 1.5, -0.5), ...pairs(16, 12, -4)]);
  }
  const elements: TestTensor = ["U8", [1, 16], filled(16, 0xa5)];
  const blocks = { weight_scale: ["F8_E4M3", [1, 2], [0x38, 0x44]] as TestTensor };
  const four: TestTensor = ["F32", [1], [4]];
  assert.deepEqual(
    scaled(
      `${file({ weight_packed: elements, ...blocks, weight_global_scale: four })}:weight_packed`,
    ),
    [...pairs(8, 0.75, -0.25), ...pairs(8, 2.25, -0.75)],
  );
  assert.deepEqual(
    scaled(`${file({ weight: elements, ...blocks, weight_scale_2: four })}:weight`),
    [...pairs(8, 12, -4), ...pairs(8, 36, -12)],
  );
  const int4 = file({
    weight_packed: ["I32", [1, 1], [0x888888f0 | 0]],
    weight_shape: ["I32", [2], [1, 8]],
    weight_scale: four,
  });
  assert.deepEqual(scaled(`${int4}:weight`), [-32, 28, 0, 0, 0, 0, 0, 0]);
});

test("--scales refuses what is more than elements times scales", () => {
  const scale: TestTensor = ["F32", [], [2]];
  const bytes: TestTensor = ["I8", [2], [1, 2]];
  const cases: [Record<string, TestTensor>, RegExp][] = [
    [
      { "a.weight": bytes, "a.weight_scale": scale, "a.weight_zero_point": ["I8", [], [3]] },
      /zero_point/,
    ],
    [{ "a.weight": bytes, "a.SCB": scale }, /also depend on "a.SCB"/],
    [{ "a.weight": bytes, "a.w_scaler": scale }, /not known how "a.w_scaler"/],
    [{ "a.weight": ones, "a.weight_scale": ["F32", [3], [1, 2, 3]] }, /what each scale covers/],
    [{ "a.weight": ones, "a.weight_scale": ["F32", [], [Infinity]] }, /holds an infinity/],
    [{ "a.weight": ones, "a.weight_global_scale": ["F32", [], [0]] }, /other than 0/],
    [{ "a.weight": ["U8", [1], [56]], "a.weight_scale": ["U8", [1], [127]] }, /pass --codes/],
  ];
  for (const [tensors, message] of cases)
    refuses(() => scaled(`${file(tensors)}:a.weight`), message);
});

test("an index finds a tensor and its scale in their shards", () => {
  const [first, second] = ["m-00001-of-00003.safetensors", "m-00002-of-00003.safetensors"];
  const shard = saved(first, checkpointOf({ "a.weight": ones }));
  saved(second, checkpointOf({ "a.weight_scale": ["F32", [], [3]] }));
  const weight_map = {
    "a.weight": first,
    "a.weight_scale": second,
    b: "gone.safetensors",
    c: first,
    d: "../x.safetensors",
  };
  const index = saved(
    "m.safetensors.index.json",
    JSON.stringify({ metadata: { total_size: 12 }, weight_map }),
  );
  assert.deepEqual(scaled(`${index}:a.weight`), filled(8, 3));
  refuses(() => scaled(`${shard}:a.weight`), /through the \.index\.json/);
  refuses(() => readArray(index), /name a tensor/);
  refuses(() => readArray(`${index}:b`), /gone\.safetensors": no such file/);
  refuses(() => readArray(`${index}:c`), /does not hold it/);
  refuses(() => readArray(`${index}:d`), /within the index's folder/);
  assert.equal(quantize(index, { only: ["a.*"] }).tensors.length, 1);
});

test("quantize leaves scales and masks out, and says so", () => {
  const one: TestTensor = ["F32", [], [0.5]];
  const path = file({
    "fc.weight": ones,
    "fc.weight_scale": one,
    "fc.input_scale": one,
    "norm.scale": one,
    mask_token: one,
    "attn.mask": ["F32", [2], [0, -Infinity]],
    "attn.causal": ["F32", [2], [0, -Infinity]],
    "attn.bias": ["F32", [1, 1, 2, 2], [1, 0, 1, 1]],
  });
  const { tensors, notes } = quantize(path);
  assert.deepEqual(
    tensors.map(({ name }) => name),
    ["fc.weight", "norm.scale", "mask_token"],
  );
  assert.deepEqual(
    ["is a scale", "is a mask", "--scales"].map(
      (text) => notes.filter((note) => note.includes(text)).length,
    ),
    [2, 3, 1],
  );
  assert.equal(quantize(path, { scales: true }).tensors[0]?.scale, 2 * 65535);
  assert.equal(quantize(path, { only: ["fc.input_scale"] }).count, 1);
});

test("--scales undoes the scale that quantize stored", () => {
  for (const [name, part] of [
    ["q.hex", ""],
    ["q.safetensors", ":weights"],
  ] as const) {
    const output = join(folder, name);
    quantize([0.5, -0.25], { output });
    assert.equal(readArray(output + part, { scales: true }).scales?.divisor, 2 * 65535);
  }
});
