/** One lane's product of two elements, as an integer. */
import type { Format } from "../../../formats/index.js";
import { decode as valueOf } from "../../../model/index.js";
import {
  and,
  at,
  bit,
  bitsFor,
  cat,
  combine,
  field,
  HIGH,
  lutStage,
  not,
  or,
  pack,
  registered,
  resize,
  shl,
  slice,
  table,
  unpack,
  view,
  type Expr,
  type Timed,
} from "../../../rtl/index.js";
import { selectBitsPerLut } from "../../../targets/index.js";
import { must, range } from "../../../support/index.js";
import type { Context } from "../../context.js";
import type { LaneRange } from "../../geometry.js";
import type { Operand } from "../decode/index.js";
import { multiplyInFabric, shiftInLevels } from "../multiply/index.js";
import type { Gates } from "./sum.js";

/** A product's magnitude is `gates` of these bits, or the bits themselves. */
export interface LaneProduct {
  readonly bits: Timed;
  readonly gates?: Gates;
}

/** Whether each bit of the product is one LUT on the two codes, less their signs. */
export function fitsTable({ target }: Context, formats: readonly Format[]): boolean {
  const [a, b] = formats;
  return a?.kind === "float" && b?.kind === "float" && a.bits + b.bits - 2 <= target.lutInputs;
}

export function productByTable(
  { m }: Context,
  formats: readonly Format[],
  codes: readonly Expr[],
  { largestProduct, lsbExponent }: LaneRange,
): LaneProduct {
  const [a, b] = [must(formats[0]), must(formats[1])];
  const product = (row: number) => {
    const [x, y] = [
      valueOf(a, BigInt(row % 2 ** (a.bits - 1))),
      valueOf(b, BigInt(row >> (a.bits - 1))),
    ];
    if (x.kind !== "finite" || y.kind !== "finite") return 0n;
    return (x.mantissa * y.mantissa) << BigInt(x.exponent + y.exponent - lsbExponent);
  };
  const index = { value: pack(codes.map((code) => slice(code, 0, code.width - 1))), stage: 0 };
  const width = bitsFor(largestProduct);
  return { bits: lutStage(m, "product", [index], (rows) => table(rows, width, product)) };
}

/** The exponents' sum. Where a table does it, `offset` is zero; otherwise it is still to come off. */
function shiftOf(
  { m, target }: Context,
  [x, y]: readonly [Timed, Timed],
  { leastExponent, largestShift }: LaneRange,
): { amount: Timed; offset: number } {
  const low = x.value.width;
  if (low === 0 || y.value.width === 0) return { amount: low > 0 ? x : y, offset: leastExponent };
  if (low + y.value.width <= target.lutInputs) {
    const sum = (row: number) => (row % 2 ** low) + (row >> low) - leastExponent;
    const lookUp = (p: Expr, q: Expr) => table(cat(q, p), bitsFor(largestShift), sum);
    return { amount: lutStage(m, "shift", [x, y], lookUp), offset: 0 };
  }
  const width = bitsFor(leastExponent + largestShift);
  const sum = combine(m, [x, y], (p, q) =>
    m.adder("shift_next", resize(p, width), resize(q, width)),
  );
  return { amount: registered(m, "shift", sum), offset: leastExponent };
}

/** A long shift rotates the product within so many nibbles, which each then serve several places. */
const ROTATED_NIBBLES = 4;
const ROTATED_BITS = 4 * ROTATED_NIBBLES;

/**
 * For each nibble of the result, whether the rotated nibble belongs there when the product, of
 * `length` nibbles, is shifted by `coarse` of them. Where that nibble is zero, either answer is
 * right, so one signal or its inverse often serves several.
 */
function nibbleGates({ m }: Context, coarse: Timed, most: number, length: number, count: number) {
  const rows = range(2 ** coarse.value.width);
  const signals = unpack(coarse.value, 1).map((_, place) => (row: number) => (row >> place) & 1);
  const gates = range(count).map((nibble): ((all: Expr) => Expr) => {
    const belongs = (row: number) => Number(row <= nibble && nibble < row + length);
    const mod = (row: number) => (nibble - row) & (ROTATED_NIBBLES - 1);
    const matter = rows.filter((row) => row <= most && mod(row) < length);
    if (matter.every(belongs)) return () => HIGH;
    for (const [place, signal] of signals.entries()) {
      if (matter.every((row) => signal(row) === belongs(row))) return (all) => bit(all, place);
      if (matter.every((row) => signal(row) !== belongs(row))) return (all) => not(bit(all, place));
    }
    const place = signals.push(belongs) - 1;
    return (all) => bit(all, place);
  });
  const lookUp = (index: Expr) =>
    pack([index, ...signals.slice(index.width).map((signal) => table(index, 1, signal))]);
  return { gates, enables: lutStage(m, "enables", [coarse], lookUp) };
}

export function productByShift(
  context: Context,
  [x, y]: readonly [Operand, Operand],
  lane: LaneRange,
): LaneProduct {
  const { m, target } = context;
  const mantissas = view(multiplyInFabric(context, x.mantissa, y.mantissa), (value) =>
    resize(value, bitsFor(lane.largestMantissa)),
  );
  const { amount, offset } = shiftOf(context, [x.exponent, y.exponent], lane);
  const [most, width] = [offset + lane.largestShift, offset + bitsFor(lane.largestProduct)];
  const shifted = (bits: Expr, by: number) =>
    by > most ? undefined : resize(shl(bits, by), Math.min(width, bits.width + by));
  const length = Math.ceil((mantissas.value.width + 3) / 4);
  if (most < ROTATED_BITS || length > ROTATED_NIBBLES) {
    // A level of fewer select bits is cheapest where the value is narrowest.
    const odd = amount.value.width % selectBitsPerLut(target);
    const first = shiftInLevels(context, mantissas, field(amount, 0, odd), 0, shifted);
    const whole = shiftInLevels(context, first, amount, odd, shifted);
    return { bits: view(whole, (value) => slice(resize(value, width), offset)) };
  }
  const rotated = shiftInLevels(context, mantissas, field(amount, 0, 4), 0, (bits, by) => {
    const wide = shl(bits, by);
    if (wide.width <= ROTATED_BITS) return wide;
    return or(slice(wide, 0, ROTATED_BITS), resize(slice(wide, ROTATED_BITS), ROTATED_BITS));
  });
  const coarse = field(amount, 2);
  const stage = Math.max(coarse.stage, rotated.stage - 1);
  const late = { value: at(m, coarse, stage), stage };
  const { gates, enables } = nibbleGates(context, late, most >> 2, length, Math.ceil(width / 4));
  return {
    bits: combine(m, [enables, rotated], (high, low) => cat(high, resize(low, ROTATED_BITS))),
    gates(bits) {
      const nibbles = gates.map((gate, nibble) =>
        and(slice(bits, (4 * nibble) % ROTATED_BITS, 4), gate(slice(bits, ROTATED_BITS))),
      );
      return slice(pack(nibbles), offset, width - offset);
    },
  };
}
