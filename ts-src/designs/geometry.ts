/** The sizes that follow from the formats, k and nv. */
import { logTable, type Format } from "../formats/index.js";
import { bitsFor } from "../rtl/index.js";
import { must } from "../support/index.js";
import { shapeOf } from "./datapath/index.js";
import type { Spec } from "./spec.js";

/** Every decoded code, or product, is ±mantissa · 2^(exponent + lsbExponent). */
export interface Range {
  /** Over all codes, NaN and infinity too, so that none can address beyond the partial sums. */
  readonly largestExponent: number;
  readonly largestMantissa: bigint;
  readonly lsbExponent: number;
}

/** A posit's regime is counted in this many bits; its fraction has at most `fractionBits`. */
export function positFields(format: { bits: number; es: number }): {
  countBits: number;
  fractionBits: number;
} {
  return {
    countBits: bitsFor(format.bits - 2),
    fractionBits: Math.max(0, format.bits - 3 - format.es),
  };
}

export function operandRange(format: Format): Range {
  switch (format.kind) {
    case "float":
      return {
        largestExponent: 2 ** format.exponentBits - 1,
        largestMantissa: (2n << BigInt(format.fractionBits)) - 1n,
        lsbExponent: -format.bias - format.fractionBits,
      };
    case "fixed":
      return {
        largestExponent: 0,
        largestMantissa: 1n << BigInt(format.bits - 1),
        lsbExponent: -format.fractionBits,
      };
    case "posit": {
      const { countBits, fractionBits } = positFields(format);
      const bias = 2 ** (countBits + format.es);
      return {
        largestExponent: bias + (format.bits - 2) * 2 ** format.es,
        largestMantissa: (2n << BigInt(fractionBits)) - 1n,
        lsbExponent: -bias - fractionBits,
      };
    }
    case "log":
      return {
        largestExponent: 2 ** format.integerBits - 1,
        largestMantissa: must(logTable(format).at(-1)),
        lsbExponent: 1 - format.tableBits,
      };
  }
}

/** The range of what one lane adds: a × b, or a alone. */
export function termRange(a: Format, b: Format | undefined): Range {
  const x = operandRange(a);
  if (!b) return x;
  const y = operandRange(b);
  const largestExponent = x.largestExponent + y.largestExponent;
  // Log codes add before the one table is read, and their fractions may carry.
  if (a.kind === "log")
    return { ...x, largestExponent: largestExponent + Math.min(a.fractionBits, 1) };
  return {
    largestExponent,
    largestMantissa: x.largestMantissa * y.largestMantissa,
    lsbExponent: x.lsbExponent + y.lsbExponent,
  };
}

export interface Geometry extends Range {
  readonly exponentBits: number;
  /** Partial sums in one accumulator, and the bits that address them. */
  readonly groups: number;
  readonly groupBits: number;
  /** 2^k: the exponents in a group, and so the bits of the result that each group yields. */
  readonly digitBits: number;
  /** The largest mantissa, shifted as far as it goes within a group. */
  readonly largestTerm: bigint;
  /** Terms that a beat adds to one result. */
  readonly termsPerBeat: number;
}

/**
 * The signed width of a partial sum that takes `terms` terms a clock. It holds 2^nv beats of the
 * largest, and reconstruction needs no more: each term is in one group only, and shifting right
 * never grows it. The stream interface adds a bit to watch for overflow; that bit is also the room
 * to reconstruct longer sums, where every group may be full.
 */
export function sumBits(spec: Spec, geometry: Geometry, terms = 1): number {
  const termsPerBeat = terms * shapeOf(spec).clocksPerBeat;
  return bitsFor(geometry.largestTerm * BigInt(termsPerBeat)) + spec.nv + (spec.stream ? 2 : 1);
}

/** Where the bits of `sumBits` go, for the comment above the partial sums. */
export function sumBitsInWords(spec: Spec, geometry: Geometry, terms = 1): string {
  const total = sumBits(spec, geometry, terms);
  const rest = spec.nv + (spec.stream ? 2 : 1);
  return (
    `A partial sum has ${total} bits: ${total - rest} for what one beat can add, shifted within its group; ` +
    `${spec.nv} for 2^${spec.nv} beats; ${spec.stream ? "one that shows an overflow; " : ""}and the sign.`
  );
}

export function geometryOf(
  spec: Pick<Spec, "a" | "b" | "k" | "nv" | "design" | "lanes">,
): Geometry {
  const range = termRange(spec.a, spec.b);
  const exponentBits = bitsFor(range.largestExponent);
  const digitBits = 2 ** spec.k;
  const largestTerm =
    range.largestMantissa << BigInt(Math.min(digitBits - 1, range.largestExponent));
  const termsPerBeat = spec.design === "tensor" ? 4 : spec.lanes;
  return {
    exponentBits,
    groups: (range.largestExponent >> spec.k) + 1,
    groupBits: exponentBits - spec.k,
    digitBits,
    largestTerm,
    termsPerBeat,
    // Last, since V8 is slow to add keys after a spread.
    ...range,
  };
}
