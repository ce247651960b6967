import assert from "node:assert/strict";
import { test } from "vitest";
import fc from "fast-check";
import type { Format } from "../formats/format.js";
import { parseFormat } from "../formats/parse.js";
import { blockCount, exactBlockDot } from "./block.js";
import { largestCode, signBit } from "./codes.js";
import { isFiniteCode } from "./decode.js";
import { fastDot, fastMatmul, fastSum } from "./fast.js";
import { allocateCodes, setCode } from "./operand.js";
import { exactDot, exactSum, type Sum } from "./reference.js";
import { exactDecimal } from "./value.js";

const shown = (sum: Sum) => ({ ...sum, value: exactDecimal(sum.value) });

function packed(format: Format, list: bigint[]) {
  const codes = allocateCodes(format, list.length);
  list.forEach((code, i) => setCode(codes, i, code));
  return { format, codes };
}

/** Zeros and the ends of the range come up often. */
function anyCode(format: Format) {
  const [sign, largest] = [signBit(format), largestCode(format)];
  return fc.oneof(
    fc.bigInt(0n, 2n * sign - 1n),
    fc.constantFrom(0n, sign),
    fc.constantFrom(1n, sign + 1n, largest, largest + 1n, 2n * sign - 1n),
  );
}

const pairs = [
  ...["e4m3", "e5m2fnuz", "e2m1", "bf16", "fp32", "fp64", "e8m10", "e2m29", "log4.3", "log8.8"],
  ...["posit8", "posit16e0", "posit32", "posit17e4", "int16", "int17", "int64"],
  ...["bf16 int8", "fp16 q4.4", "posit16 fp64"],
].map((names) => names.split(" ").map((name) => parseFormat(name)));

for (const [a = parseFormat("bf16"), b = a] of pairs) {
  test(`the fast model equals the reference for ${a.name} × ${b.name}`, () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(anyCode(a), anyCode(b))), fc.boolean(), (all, finiteOnly) => {
        const terms = all.filter(
          ([x, y]) => !finiteOnly || (isFiniteCode(a, x) && isFiniteCode(b, y)),
        );
        const [x, y] = [terms.map(([code]) => code), terms.map(([, code]) => code)];
        assert.deepEqual(shown(fastDot(packed(a, x), packed(b, y))), shown(exactDot(a, x, b, y)));
        assert.deepEqual(shown(fastSum(packed(a, x))), shown(exactSum(a, x)));
      }),
      { seed: 1, numRuns: 200 },
    );
  });
}

for (const names of ["mxfp4", "nvfp4", "mxfp8_e5m2 nvfp4", "mxint8 fp64", "bf16 mxfp6_e2m3"]) {
  const [a = parseFormat("bf16"), b = a] = names.split(" ").map((name) => parseFormat(name));
  const anyScale = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 126, 254));
  const vector = (format: Format, length: number) => {
    const count = blockCount(format, length);
    const code = anyCode(format).filter((code) => length < 4 || isFiniteCode(format, code));
    return fc.record({
      format: fc.constant(format),
      codes: fc.array(code, { minLength: length, maxLength: length }),
      scales: fc.array(anyScale, { minLength: count, maxLength: count }),
    });
  };
  test(`the fast model equals the reference across the blocks of ${a.name} × ${b.name}`, () => {
    const vectors = fc.nat(70).chain((length) => fc.tuple(vector(a, length), vector(b, length)));
    fc.assert(
      fc.property(vectors, ([x, y]) => {
        const p = { ...packed(a, x.codes), scales: Uint8Array.from(x.scales) };
        const q = { ...packed(b, y.codes), scales: Uint8Array.from(y.scales) };
        const expected = shown(exactBlockDot(x, y));
        assert.deepEqual(shown(fastDot(p, q)), expected);
        if (x.codes.length > 0)
          assert.deepEqual(fastMatmul(p, q, x.codes.length).map(shown), [expected]);
      }),
      { seed: 1, numRuns: 60 },
    );
  });
}

test("each row and each column of a matrix product has its own scales, however long", () => {
  const [format, length] = [parseFormat("mxfp4"), 8192 + 1];
  const ones = packed(format, new Array<bigint>(2 * length).fill(2n));
  const scales = (...last: [number, number][]) => {
    const all = new Uint8Array(2 * blockCount(format, length)).fill(127);
    for (const [index, code] of last) all[index] = code;
    return all;
  };
  const a = { ...ones, scales: scales([256, 128], [513, 129]) };
  const b = { ...ones, scales: scales([512, 130], [513, 132]) };
  const sums = fastMatmul(a, b, length).map(({ value }) => Number(exactDecimal(value)) - 8192);
  assert.deepEqual(sums, [16, 64, 32, 128]);
});

test("long sums of the largest products stay exact across blocks", () => {
  for (const format of ["int64", "fp64", "bf16"].map((name) => parseFormat(name))) {
    const codes = new Array<bigint>(20_001).fill(largestCode(format));
    const operand = packed(format, codes);
    assert.deepEqual(
      shown(fastDot(operand, operand)),
      shown(exactDot(format, codes, format, codes)),
    );
  }
});

test("signs of zero and infinities carry across blocks", () => {
  const fp16 = parseFormat("fp16");
  for (const ends of [
    [0x8000n, 0x8000n],
    [0x8000n, 0n],
    [0x7c00n, 0xfc00n],
  ]) {
    const codes = [ends[0] ?? 0n, ...new Array<bigint>(9000).fill(0x8000n), ends[1] ?? 0n];
    assert.deepEqual(shown(fastSum(packed(fp16, codes))), shown(exactSum(fp16, codes)));
  }
});

test("a matrix product is row-major, whichever side is longer", () => {
  const int8 = (...codes: bigint[]) => packed(parseFormat("int8"), codes);
  const [square, oblong] = [int8(1n, 2n, 3n, 4n), int8(1n, 0n, 5n, 0n, 1n, 255n)];
  const values = (sums: Sum[]) => sums.map((sum) => exactDecimal(sum.value)).join();
  assert.equal(values(fastMatmul(square, oblong, 2)), "1,2,3,3,4,11");
  assert.equal(values(fastMatmul(oblong, square, 2)), "1,2,5,10,-2,-2");
});
