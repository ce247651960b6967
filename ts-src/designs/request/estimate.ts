/**
 * About how many LUTs one lane takes for the parts that k and storage change: the shifter, the
 * adders and the memory. It only ranks choices, and its constants are read off synthesized cores.
 */
import { bitsFor } from "../../rtl/index.js";
import { selectBitsPerLut, type Target } from "../../targets/index.js";
import { geometryOf, sumBits } from "../geometry.js";
import type { Spec } from "../spec.js";

/** Comparing groups, deferring writes and delaying the control beside them. */
const MERGE_CONTROL_LUTS = 14;

function shifterLuts(spec: Spec, target: Target, mantissaBits: number, termBits: number): number {
  const widthAfter = (bits: number) => Math.min(termBits, mantissaBits + 2 ** bits - 1);
  const levels = Array.from({ length: spec.k }, (_, level) => level + 1);
  const total = (widths: number[]) => widths.reduce((sum, width) => sum + width, 0);
  const perLut = selectBitsPerLut(target);
  if (perLut > 1 || target.costs.flipFlopLuts > 0) {
    const ends = levels.filter((level) => level % perLut === 0 || level === spec.k);
    return total(ends.map(widthAfter));
  }
  // A bit that is either one input or zero needs no LUT: its flip-flop's clear does it.
  return spec.k * (spec.dsp ? mantissaBits / 2 : mantissaBits);
}

export function estimateLuts(spec: Spec, target: Target): number {
  const geometry = geometryOf(spec);
  const termBits = bitsFor(geometry.largestTerm);
  const width = sumBits(spec, geometry);
  const shifter = shifterLuts(spec, target, bitsFor(geometry.largestMantissa), termBits);
  const { adderLuts, lutRamLuts, flipFlopsPerLut } = target.costs;
  // The gates on a term's bits may not fit the LUTs of an adder that has so many inputs in all.
  const termGates = (inputs: number) => (adderLuts(inputs) - 1) * termBits;
  if (geometry.groups === 1) return shifter + width + termGates(3);

  const memory = spec.storage === "lut" ? lutRamLuts(geometry.groups) * width : 0;
  if (spec.storage === "lut" && spec.optimize === "area")
    return shifter + memory + width + termGates(5);

  const links = geometry.termsPerBeat;
  const secondAdders = spec.optimize !== "area" && flipFlopsPerLut < 2 ? 1 : (links - 1) / links;
  const adders =
    adderLuts(4) > 1 ? 2 * (termBits + 3 + width) : termBits + 3 + width * (1 + secondAdders);
  const forwarding = spec.optimize !== "area" ? width * (target.lutInputs < 5 ? 2 : 1) : 0;
  return shifter + memory + adders + forwarding + MERGE_CONTROL_LUTS;
}
