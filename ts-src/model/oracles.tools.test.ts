import assert from "node:assert/strict";
import { test } from "vitest";
import { roundingModes, type FloatFormat } from "../formats/format.js";
import { namedFormats, parseFormat, parseOutFormat } from "../formats/parse.js";
import { must } from "../support/errors.js";
import { range } from "../support/lists.js";
import { Random } from "../vectors/random.js";
import { largestCode, signBit } from "./codes.js";
import { decode } from "./decode.js";
import { toNumber } from "./double.js";
import { exactDot } from "./reference.js";
import { flagNames, roundSum, roundValue } from "./round.js";
import { askOracle, pythonFloat } from "./testing/oracle.js";
import { add, finite, scaledInteger, type Finite } from "./value.js";

/** The oracle's name for a format, and ours where it differs. */
async function checkEveryCode(
  library: string,
  names: string[],
  ours = (name: string) => parseFormat(name),
) {
  const tables = await askOracle<string[]>(
    "decoding",
    names.map((name) => [library, name]),
  );
  names.forEach((name, i) => {
    const [format, table] = [ours(name), Buffer.from(must(tables[i]), "base64")];
    assert.equal(table.length / 8, 2 ** format.bits, name);
    for (let code = 0; code < 2 ** format.bits; code++) {
      const [actual, expected] = [
        toNumber(decode(format, BigInt(code))),
        table.readDoubleLE(8 * code),
      ];
      if (!Object.is(actual, expected)) assert.equal(actual, expected, `${name} code ${code}`);
    }
  });
}

test("every code decodes as in ml_dtypes, under its own names", () =>
  checkEveryCode("ml_dtypes", [
    ...["bfloat16", "float16", "float8_e3m4", "float8_e4m3", "float8_e4m3fn", "float8_e5m2"],
    ...["float8_e4m3fnuz", "float8_e5m2fnuz", "float8_e4m3b11fnuz", "float4_e2m1fn"],
    ...["float6_e2m3fn", "float6_e3m2fn", "int2", "int4", "int8", "int16"],
  ]));

test("every code of every float format up to 16 bits decodes as in gfloat", () => {
  const all = range(10).flatMap((e) => range(13 - e).map((m) => `e${e + 2}m${m + 1}`));
  return checkEveryCode("gfloat", [...all, "e4m3ieee", "e2m1ieee", "e4m3fnuz", "e5m2fnuz"]);
});

test("every code of every posit up to 16 bits that SoftPosit has decodes as there", () =>
  checkEveryCode("softposit", ["posit8e0", "posit16e1", ...range(14).map((n) => `posit${n + 3}`)]));

test("every log code decodes to MPFR's rounding of its power of two", () =>
  checkEveryCode(
    "mpfr",
    ["4.3/8", "4.3/2", "5.2/12", "3.0/8", "2.8/4", "7.8/24", "9.6/8"],
    (name) => {
      const [shape, bits] = name.split("/");
      return parseFormat(`log${shape}`, bits);
    },
  ));

/** Codes and ties, alone and with a little added or taken away, near and far below the last place. */
function awkwardValues(format: FloatFormat, random: Random): Finite[] {
  const [top, normal] = [largestCode(format), 1n << BigInt(format.fractionBits)];
  const codes = [
    0n,
    1n,
    normal - 1n,
    normal,
    top - 1n,
    top,
    ...range(5).map(() => random.below(top)),
  ];
  return codes.flatMap((code) => {
    const { mantissa, exponent } = decode(format, code) as Finite;
    return [0n, 2n, 3n, 4n].flatMap((quarters) => {
      const point = finite(4n * mantissa + quarters, exponent - 2);
      const near = [
        finite(0n),
        ...[1n, -1n].flatMap((sign) => [finite(sign, exponent - 5), finite(sign, exponent - 300)]),
      ];
      return near.map((nudge) => ({ ...add(point, nudge), negative: random.chance() }));
    });
  });
}

test("rounding agrees with gfloat and with MPFR, in every mode, flags included", async () => {
  const random = new Random("rounding");
  const formats = [...namedFormats, "e2m1ieee", "e11m1", "e2m40"]
    .map((name) => parseFormat(name))
    .filter((format) => format.kind === "float");
  const cases = formats.flatMap((format) =>
    awkwardValues(format, random)
      .filter(({ mantissa }) => mantissa !== 0n)
      .flatMap((value) =>
        roundingModes.map((round) => ({ format, value, round, saturate: random.chance(0.3) })),
      ),
  );
  type Answer = [gfloat: string | null, mpfr: [string | null, string[]] | null];
  const answers = await askOracle<Answer[]>(
    "rounding",
    cases.map(({ format, value, round, saturate }) => [
      format.name,
      round,
      saturate,
      String(scaledInteger(value, value.exponent)),
      value.exponent,
    ]),
  );
  cases.forEach(({ format, value, round, saturate }, i) => {
    const [gfloat, mpfr] = must(answers[i]);
    const { code, flags } = roundValue(value, format, { round, saturate });
    const actual = toNumber(decode(format, code));
    const label = `${format.name} ${round} ${saturate} ${Object.values(value).join(" ")}`;
    if (gfloat !== null) assert.equal(actual, pythonFloat(gfloat), `gfloat: ${label}`);
    if (mpfr !== null) assert.deepEqual(flagNames(flags), mpfr[1], `flags: ${label}`);
    if (mpfr?.[0] && !saturate) assert.equal(actual, pythonFloat(mpfr[0]), `MPFR: ${label}`);
  });
  assert.ok(answers.filter(([gfloat, mpfr]) => gfloat && mpfr).length > 5000);
});

test("posit dot products equal SoftPosit's quire", async () => {
  const random = new Random("quire");
  const cases = ["posit8e0", "posit16e1", "posit32", "posit8", "posit16"].flatMap((name) => {
    const format = parseOutFormat(name);
    const nar = signBit(format);
    const code = () =>
      random.chance(0.15)
        ? random.pick([0n, 1n, 2n, 3n, nar - 1n, nar - 2n, nar + 1n, 2n * nar - 1n])
        : random.below(2n * nar);
    return range(1500).map((i) => {
      const [a, b] = [range(1 + (i % 6)).map(code), range(1 + (i % 6)).map(code)];
      return { format, a: i % 100 === 99 ? [nar, ...a.slice(1)] : a, b };
    });
  });
  const answers = await askOracle<number[]>(
    "posits",
    cases.map(({ format, a, b }) => [format.name, a.map(Number), b.map(Number)]),
  );
  cases.forEach(({ format, a, b }, i) => {
    const { code } = roundSum(exactDot(format, a, format, b), format);
    assert.equal(Number(code), answers[i], `${format.name} [${a.join()}] · [${b.join()}]`);
  });
});
