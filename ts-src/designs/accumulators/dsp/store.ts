/**
 * The partial sums of one slice. A step's sum is in P on the clock after its addition and in the
 * RAM on the clock after that, so a group that comes again too soon is taken from where it is:
 *
 *     steps since      1   2              3                      more
 *     C unregistered   P   the RAM        the RAM                the RAM
 *     C registered     P   P, through C   P's copy, through C    the RAM
 */
import {
  all,
  and,
  asSigned,
  at,
  constant,
  eq,
  HIGH,
  lutStage,
  mux,
  not,
  pack,
  unpack,
  zeros,
  type Expr,
  type Timed,
} from "../../../rtl/index.js";
import { must } from "../../../support/index.js";
import type { Context } from "../../context.js";
import { sumBitsInWords } from "../../geometry.js";
import type { Phase } from "../bank.js";

export interface Store {
  /** The group's partial sum, unless it is empty or in P; timed as the slice's `c`. */
  readonly c: Expr;
  readonly registersC: boolean;
  /** On the clock before the addition: the group is not empty; the step before added to it. */
  readonly filled: Expr;
  readonly inP: Expr;
}

/** A register, in `stage`: the step `distance` before this one added to the same group. */
function cameBefore(
  { m, target }: Context,
  group: Timed,
  adding: Timed,
  distance: number,
  stage: number,
): Expr {
  const name = `same${distance}`;
  const perLut = target.lutInputs / 2;
  const width = group.value.width;
  const tests = (when: number): Expr[] => {
    const [now, then] = [when, when + distance].map((own) => unpack(at(m, group, own), 1));
    return Array.from({ length: Math.floor(width / perLut) + 1 }, (_, part) => {
      const bits = (value: Expr[] | undefined) =>
        must(value).slice(part * perLut, (part + 1) * perLut);
      const equal = bits(now).length > 0 ? eq(pack(bits(now)), pack(bits(then))) : HIGH;
      return bits(now).length < perLut ? and(equal, at(m, adding, when + distance)) : equal;
    });
  };
  if (width >= 2 * perLut) {
    const parts = m.lutReg(`${name}_parts`, pack(tests(stage - 2)), { stage: stage - 1 });
    return m.lutReg(name, all(parts), { stage });
  }
  // The flip-flop's clear joins two tests, so both stay within one level.
  const [first, second = HIGH] = tests(stage - 1);
  const next = m.lut(`${name}_next`, must(first));
  return m.reg(name, next, { clear: m.lut(`${name}_differs`, not(second)), stage });
}

/**
 * A register, in `stage`: the group is not empty. A tag does not depend on the sum, so it is read
 * and written in one clock, ahead of the slice, and is never out of date.
 */
function readTag({ m }: Context, group: Timed, phase: Phase, writes: Timed, stage: number): Expr {
  const tag = m.declare("tag", 1);
  const address = at(m, group, stage - 1);
  m.ram("tags", tag, {
    readAddress: address,
    writeAddress: address,
    data: at(m, phase.adding, stage - 1),
    write: at(m, writes, stage - 1),
    style: "lut",
  });
  return m.reg("filled", tag, { stage });
}

/** High on the steps that may change a partial sum. All slices share it. */
export function writesOf({ m }: Context, phase: Phase): Timed {
  return phase.keep ? lutStage(m, "write", [phase.keep], not) : constant(HIGH);
}

/** `sum` is the low bits of P. A readout writes meaningless sums to the groups whose tags it clears. */
export function buildStore(
  context: Context,
  group: Timed,
  phase: Phase,
  writes: Timed,
  sum: Timed,
): Store {
  const { m, spec, geometry } = context;
  m.about(
    "A partial sum for each exponent group, which the DSP slice reads through C and writes from P. " +
      "A group that comes again before its new sum is in the RAM is taken from where that sum is.",
  );
  m.about(sumBitsInWords(spec, geometry));
  m.describe({
    sums: "a partial sum for each exponent group; meaningless while its tag is low",
    tags: "for each exponent group, a bit that is low when it is empty",
    tag: "the addressed group is not empty",
    filled: "the addressed group is not empty",
    same: "the step # before this one added to the same group",
    same_next: "the low bits of the two steps' groups are equal",
    same_differs:
      "the rest of that test fails: other bits of the groups differ, or that step did not add",
    stored: "the addressed partial sum, as the RAM has it",
    read: "the addressed partial sum, as the RAM had it",
    written: "the sum that is on its way into the RAM",
    newest: "the addressed partial sum, as the newest write left it",
  });
  const adds = sum.stage - 1;
  const registersC = spec.optimize !== "area" || spec.storage === "block";
  const same = (distance: number) => cameBefore(context, group, phase.adding, distance, adds - 1);
  const inP = same(1);
  // A lone group leaves P only for a readout that keeps it.
  if (geometry.groups === 1 && !phase.keep) return { c: zeros(1), registersC, filled: inP, inP };

  const stored = m.declare("stored", sum.value.width, true);
  const style = spec.storage === "block" ? "block" : "lut";
  m.ram("sums", stored, {
    readAddress: at(m, group, registersC ? adds - 2 : adds),
    writeAddress: at(m, group, sum.stage),
    data: sum.value,
    write: at(m, writes, sum.stage),
    style,
  });
  const filled = readTag(context, group, phase, writes, adds - 1);
  if (!registersC) return { c: stored, registersC, filled, inP };
  const read = style === "block" ? stored : m.reg("read", stored, { stage: adds - 1 });
  const newest = mux(
    same(2),
    sum.value,
    mux(same(3), m.reg("written", sum.value, { stage: sum.stage + 1 }), read),
  );
  return { c: asSigned(m.lut("newest", newest)), registersC, filled, inP };
}
