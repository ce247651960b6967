import assert from "node:assert/strict";
import { test } from "vitest";
import type { BlockFormat } from "../formats/format.js";
import { blockFormats, parseFormat } from "../formats/parse.js";
import { chunks, range } from "../support/lists.js";
import { Random } from "../vectors/random.js";
import { castBlock, decodeBlock, nanScale } from "./block.js";
import { fromNumber, toNumber } from "./double.js";
import { askOracle, pythonFloat } from "./testing/oracle.js";

const formats = blockFormats.map((name) => parseFormat(name) as BlockFormat);
const fp4 = formats.filter(({ bits }) => bits === 4);

/** Asks about some blocks of each format, and compares each answer with ours. */
async function compare(
  job: string,
  some: BlockFormat[],
  blocksOf: (format: BlockFormat) => number[][],
  ours: (format: BlockFormat, block: number[]) => number[],
  normalize = (number: number) => number,
) {
  const blocks = some.map(blocksOf);
  const request = some.map(({ name }, at) => [job, name, blocks[at]]);
  const answers = await askOracle<string[][][]>("blocks", request);
  for (const [at, format] of some.entries()) {
    assert.ok(blocks[at].length > 100);
    for (const [index, block] of blocks[at].entries()) {
      assert.deepEqual(
        ours(format, block).map(normalize),
        answers[at][index].map((text) => normalize(pythonFloat(String(text)))),
        `${format.name} ${block.join()}`,
      );
    }
  }
}

/** Every element under each of the first few scales, and a block of elements under every other. */
function codesUnder({ bits, block }: BlockFormat, scales: number[]): number[][] {
  const codes = range(Math.max(block.size, 2 ** bits)).map((code) => code % 2 ** bits);
  const all = chunks(codes, block.size);
  return scales.flatMap((scale, at) =>
    (at < 4 ? all : [all[scale % all.length]]).map((elements) => [scale, ...elements]),
  );
}

const decoded = (format: BlockFormat, [scale, ...codes]: number[]) =>
  decodeBlock(format, scale, codes.map(BigInt)).map(toNumber);

function cast(format: BlockFormat, values: number[]): number[] {
  const { scale, elements } = castBlock(format, values.map(fromNumber));
  return [scale, ...elements.map(({ code }) => Number(code))];
}

test("every scale and every element of a block format decodes as in gfloat", () =>
  compare(
    "gfloat_decode",
    formats,
    (format) => {
      const nan = nanScale(format);
      return codesUnder(format, [0, nan - 1, nan, ...range(nan)]);
    },
    decoded,
  ));

test("values are cast as in gfloat, with ties, saturation and scales at both ends", () => {
  const random = new Random("block casts");
  const blocksOf = ({ block }: BlockFormat) =>
    range(150).map((index) => {
      const [least, most] = block.scale === "e8m0" ? [-150, 150] : [-6, 13];
      const size = 2 ** random.between(least, most);
      // Values of few bits are often ties, and often saturate.
      const few = () =>
        (random.between(1, 63) * random.pick([1, -1])) / 2 ** random.pick([5, 5, 7, 12, 20]);
      return range(block.size).map(() => size * (index % 2 ? few() : random.normal()));
    });
  return compare("gfloat_cast", formats, blocksOf, cast);
});

// gguf has no −0, no NaN scale, and no value beyond fp32. It breaks ties its own way.

test("MXFP4 and NVFP4 decode as in gguf, whatever the sign bit of an e4m3 scale", () => {
  const scalesOf = ({ block }: BlockFormat) =>
    block.scale === "e8m0" ? range(253) : range(255).filter((code) => code !== 0x7f);
  const blocksOf = (format: BlockFormat) => codesUnder(format, scalesOf(format));
  return compare("gguf_decode", fp4, blocksOf, decoded, (value) => value + 0);
});

test("values are cast to MXFP4 as in gguf", () => {
  const random = new Random("gguf casts");
  const block = (size: number) => range(32).map(() => Math.fround(size * random.normal()));
  const blocksOf = () => range(200).map((index) => block(2 ** (index - 100)));
  return compare("gguf_cast", fp4.slice(0, 1), blocksOf, cast, (code) => (code === 8 ? 0 : code));
});
