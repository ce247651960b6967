/** Whether a design's partial sums fit DSP slices, and the k that suits them. */
import { bitsFor } from "../../../rtl/index.js";
import { findPart, type DspSlice, type Target } from "../../../targets/index.js";
import { shapeOf } from "../../datapath/index.js";
import { geometryOf, operandRange, sumBits, termRange } from "../../geometry.js";
import type { Spec, Tuning, Untuned } from "../../spec.js";
import { planShifts, type ShiftPlan } from "./shifts.js";

export interface SlicePlan {
  readonly slice: DspSlice;
  readonly shifts: ShiftPlan;
  /** Slices in one chain, and the signed widths of a partial sum and of a chain's word. */
  readonly links: number;
  readonly storedBits: number;
  readonly wordBits: number;
  /** One group needs no shift and add; otherwise the chain's last slice does it if it can. */
  readonly reconstructs: "nowhere" | "slice" | "fabric";
  /**
   * How a step gets a sum that is two or three steps old. `direct`: the RAM feeds the adder within
   * a clock. The others turn on the C register, and either reorder the terms or bypass the RAM.
   */
  readonly loop: "direct" | "reorder" | "bypass";
}

/** A term with one factor is multiplied by 1, which can then take the shift. */
function factorBitsOf({ a, b }: Pick<Spec, "a" | "b">): [number, number] {
  const bits = (format: Spec["a"]) => bitsFor(operandRange(format).largestMantissa);
  return [bits(a), b && b.kind !== "log" ? bits(b) : 1];
}

/** Whether the part, if one is named, has a slice for each term of each bank. */
function partHasSlices(request: Untuned): boolean {
  if (request.part === undefined) return true;
  const terms = request.design === "tensor" ? request.macs : request.lanes;
  return terms * (request.stream?.overlap ? 2 : 1) <= findPart(request.target, request.part).dsps;
}

export function planSlices(spec: Spec, { dspSlice: slice }: Target): SlicePlan | undefined {
  if (!slice || !spec.dsp || !partHasSlices(spec)) return undefined;
  const geometry = geometryOf(spec);
  if (spec.storage === "registers" && geometry.groups > 1) return undefined;
  const shifts = planShifts(slice, factorBitsOf(spec), spec.k);
  const links = geometry.termsPerBeat / shapeOf(spec).clocksPerBeat;
  const storedBits = sumBits(spec, geometry);
  const wordBits = storedBits + bitsFor(links - 1);
  if (!shifts || wordBits > slice.sumBits) return undefined;
  // The slice shifts by one place more than a digit, so it carries the word doubled.
  const inSlice =
    geometry.digitBits + 1 === slice.shiftBits &&
    wordBits + 1 <= slice.sumBits &&
    (links === 1 || slice.adds("p", "p", "cascade"));
  const reconstructs = geometry.groups === 1 ? "nowhere" : inSlice ? "slice" : "fabric";
  const plan = { slice, shifts, links, storedBits, wordBits, reconstructs } as const;
  if (spec.storage === "block") return { ...plan, loop: "bypass" };
  if (spec.optimize === "area") return { ...plan, loop: "direct" };
  // Reordering needs the spare clock of a readout in the slice. It would hide from the stream
  // interface which beat overflowed.
  const mayReorder = reconstructs === "slice" && !spec.stream;
  const inLuts = mayReorder ? planShifts(slice, factorBitsOf(spec), spec.k, false) : undefined;
  return inLuts
    ? { ...plan, shifts: { ...inLuts, multiplexers: shifts.multiplexers }, loop: "reorder" }
    : { ...plan, loop: "bypass" };
}

/**
 * About the LUTs of one slice that depend on k. LUT RAM with two addresses holds 14 bits of width
 * in 8 LUTs, a multiplexer is half a LUT, and bypassing the C register is a LUT a bit.
 */
function costOf(spec: Spec, plan: SlicePlan, target: Target): number {
  const { groups } = geometryOf(spec);
  const ram = spec.storage === "lut" ? (Math.ceil(groups / target.lutRamDepth) * 8) / 14 : 0;
  const bypass = spec.optimize !== "area" || spec.storage === "block" ? 1 : 0;
  return (
    (groups > 1 ? plan.storedBits * (ram + bypass) : 0) +
    plan.shifts.multiplexers / 2 +
    (plan.reconstructs === "fabric" ? plan.wordBits / plan.links : 0)
  );
}

/** A multiplier of more partial products than this is worth a slice, even in a lone MAC. */
export const MOST_FABRIC_PRODUCTS = 36;

/** The tuning that puts a request on DSP slices, if it fits them and they are wanted. */
export function dspTuning(
  request: Untuned,
  given: Partial<Tuning>,
  target: Target,
): Tuning | undefined {
  const [x, y] = factorBitsOf(request);
  const usual = request.design === "tensor" || (y > 1 && x * y > MOST_FABRIC_PRODUCTS);
  if (!(given.dsp ?? usual)) return undefined;
  const exponentBits = bitsFor(termRange(request.a, request.b).largestExponent);
  const ks = given.k === undefined ? [...Array(exponentBits + 1).keys()] : [given.k];
  const fitting = ks.flatMap((k) => {
    const tuning = { k, storage: given.storage ?? "lut", dsp: true };
    const spec = { ...request, ...tuning, name: "" };
    const plan = planSlices(spec, target);
    return plan ? [{ tuning, cost: costOf(spec, plan, target) }] : [];
  });
  return fitting.sort((one, other) => one.cost - other.cost)[0]?.tuning;
}
