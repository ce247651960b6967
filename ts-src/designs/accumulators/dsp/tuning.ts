/** The k that suits partial sums in DSP slices. */
import { bitsFor } from "../../../rtl/index.js";
import { must, range } from "../../../support/index.js";
import { devices, findPart, type Target } from "../../../targets/index.js";
import { shapeOf } from "../../datapath/index.js";
import { geometryOf, termRange } from "../../geometry.js";
import type { Spec, Tuning, Untuned } from "../../spec.js";
import { factorBitsOf, planSlices, type IntegerPlan, type SlicePlan } from "./plan.js";
import { planShifts } from "./shifts.js";

/**
 * About the LUTs of one slice that depend on k. LUT RAM with two addresses holds 14 bits of width
 * in 8 LUTs, a multiplexer is half a LUT, and bypassing the C register is a LUT a bit.
 */
function lutsOf(spec: Spec, plan: SlicePlan, target: Target): number {
  const { groups } = geometryOf(spec);
  const ram = spec.storage === "lut" ? (Math.ceil(groups / target.lutRamDepth) * 8) / 14 : 0;
  return (
    (groups > 1 ? plan.storedBits * (ram + Number(plan.loop === "bypass")) : 0) +
    plan.shifts.multiplexers / 2 +
    (plan.reconstructs === "fabric" ? plan.wordBits / plan.links : 0)
  );
}

/** The k of `speed` spells a released core's digits, so it is still chosen as for a bypass. */
function asReleased(spec: Spec, plan: SlicePlan): SlicePlan {
  if (plan.loop !== "reorder") return plan;
  return {
    ...plan,
    loop: "bypass",
    shifts: must(planShifts(plan.slice, factorBitsOf(spec), spec.k)),
  };
}

/** About the LUTs of a slice's exponent adder, tags, comparators and OPMODE. */
const STEERING_LUTS = 16;
/** The sums by which a part's products a second are counted. */
const SUM_PRODUCTS = 256;

/**
 * The slices' worth of a part that one slice and its LUTs take, times the clocks for each beat.
 * Where slices run out first, LUTs only break a tie, so the shortest readout wins.
 */
function shareOfPart(spec: Spec, plan: SlicePlan, target: Target): number {
  const part = spec.part ? findPart(spec.target, spec.part) : must(devices[spec.target].parts[0]);
  const { groups, termsPerBeat } = geometryOf(spec);
  const luts = ((lutsOf(spec, plan, target) + STEERING_LUTS) * part.dsps) / part.luts;
  const adding = (SUM_PRODUCTS / termsPerBeat) * shapeOf(spec).clocksPerBeat;
  const readout = groups * (plan.reconstructs === "slice" ? 2 : 1);
  return (Math.max(1, luts) + luts / 10) * (1 + readout / adding);
}

/** Lower is better. Integers have no RAM and a readout of one clock, so nothing beats them. */
function costOf(spec: Spec, plan: SlicePlan | IntegerPlan, target: Target): number {
  if ("ports" in plan) return 0;
  if (spec.optimize === "throughput") return shareOfPart(spec, plan, target);
  return lutsOf(spec, asReleased(spec, plan), target);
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
  const ks = given.k === undefined ? range(exponentBits + 1) : [given.k];
  const fitting = ks.flatMap((k) => {
    const tuning = { k, storage: given.storage ?? "lut", dsp: true };
    const spec = { ...request, ...tuning, name: "" };
    const plan = planSlices(spec, target);
    return plan ? [{ tuning, cost: costOf(spec, plan, target) }] : [];
  });
  return fitting.sort((one, other) => one.cost - other.cost)[0]?.tuning;
}
