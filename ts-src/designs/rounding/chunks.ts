/** The rounder takes a sum as a stream of equal chunks of bits, lowest first, one on each clock. */
import { bitsFor, formula, xor, type Formula, type Timed } from "../../rtl/index.js";
import { must } from "../../support/index.js";
import type { Bank } from "../accumulators/index.js";
import type { Context } from "../context.js";

/** What a rounder asks of the window. */
export interface WindowNeeds {
  /** Bits to keep under the leading one. */
  readonly bitsBelow: number;
  /** The place in the sum under which results are subnormal, if any result can be. */
  readonly subnormalPlace: number | undefined;
}

export interface Chunking extends WindowNeeds {
  /** A power of two. Step n of a readout brings chunk n. */
  readonly chunkBits: number;
  readonly clocksPerDigit: number;
  /** Steps after a readout's last until the top of its last word has passed. */
  readonly drainSteps: number;
  /** The chunk of `subnormalPlace`, or −1. */
  readonly subnormalChunk: number;
  /** The highest place at which any sum's sign can begin. */
  readonly highestPlace: number;
  /** The width of a counter of chunks. */
  readonly countBits: number;
}

/** `word` is the bank's word, in its stage after the readout's counter. */
export function planChunks(
  { geometry }: Context,
  { clocksPerDigit }: Bank,
  word: Timed,
  needs: WindowNeeds,
): Chunking {
  const { width } = word.value;
  // A lone group is read in one step, so its chunks may have any size: about a tenth of it.
  const chunkBits =
    geometry.groups > 1
      ? geometry.digitBits / clocksPerDigit
      : 2 ** Math.min(5, Math.max(2, bitsFor(Math.floor((width - 1) / 10))));
  const subnormalChunk = Math.floor((needs.subnormalPlace ?? -1) / chunkBits);
  const highestPlace = Math.max(
    (geometry.groups - 1) * geometry.digitBits + width - 1,
    needs.subnormalPlace ?? 0,
  );
  // The counter must not wrap before the last chunk is captured. The word passes the shifter, and
  // then a test for a transition, each level of which at least halves the bits that are left.
  const lag = word.stage + clocksPerDigit + bitsFor(chunkBits);
  return {
    ...needs,
    chunkBits,
    clocksPerDigit,
    drainSteps: Math.max(0, Math.floor((width - 1) / chunkBits) + 1 - clocksPerDigit),
    subnormalChunk,
    highestPlace,
    countBits: Math.max(
      bitsFor(Math.floor(highestPlace / chunkBits) + lag),
      geometry.groupBits + Math.log2(clocksPerDigit),
    ),
  };
}

/** For each pair of neighbouring bits, whether they differ. */
export function transitionsOf(bits: readonly Timed[]): Formula[] {
  return bits.slice(1).map((upper, index) => formula([must(bits[index]), upper], xor));
}
