/** The last steps of every rounder: add the increment, and put special codes in place. */
import { flagBits, type FlagName } from "../../model/index.js";
import {
  cat,
  field,
  formula,
  latest,
  LOW,
  msb,
  NEVER,
  or,
  pack,
  slice,
  zeros,
  type Expr,
  type Part,
  type Timed,
} from "../../rtl/index.js";
import type { Context } from "../context.js";

/** A result and its flag byte, steady from their stages on. */
export interface Encoded {
  readonly code: Timed;
  readonly flags: Timed;
}

/** Said above each module of held logic, whose stages would otherwise look like a fault. */
export const HELD_INPUTS =
  "Its inputs hold still until the output register is loaded, so a stage here says only when a " +
  "value has settled, and signals of different stages may be combined.";

/** The signals that both rounders have. */
export const encodedNotes = {
  round_up: "add one in the last place",
  zeroed: "the computed magnitude is replaced by zero, or by a special code",
  force_one: "some of the special codes apply, and set the bits that they all have",
  force_zero: "a special code clears these bits",
  code_from: "the result's code, from bit # to the next such register",
  code_sign: "the top bit of the result's code",
  inexact: "some bit was rounded off",
  flag_inexact: "the inexact flag",
  flag_underflow: "the underflow flag",
  flag_overflow: "the overflow flag",
  flag_lost: "the lost flag",
  flag_invalid: "the invalid flag",
};

/** x + y + `carry` of held values, or zero if `zeroed`. A long chain is cut by registers. */
export function heldAdder(
  context: Context,
  name: string,
  [x, y]: readonly [Timed, Timed],
  carry: Timed,
  zeroed: Timed = NEVER,
): Timed {
  const { m, spec, target } = context;
  const { width } = x.value;
  const longest = target.costs.rounderBits[spec.optimize === "area" ? "area" : "speed"];
  const size = Math.ceil(width / Math.ceil(width / longest));
  let stage = latest(x, y, carry, zeroed);
  let carried = carry.value;
  const pieces: Expr[] = [];
  for (let low = 0; low < width; low += size, stage++) {
    const bits = Math.min(size, width - low);
    const piece = ({ value }: Timed) =>
      cat(zeros(low + bits < width ? 1 : 0), slice(value, low, bits));
    const sum = m.reg(name, m.adder(`${name}_next`, piece(x), piece(y), carried), {
      clear: zeroed.value,
      stage: stage + 1,
    });
    pieces.push(slice(sum, 0, bits));
    carried = msb(sum);
  }
  return { value: pack(pieces), stage };
}

/** A code that takes the place of the computed one. No two apply at once. */
export interface Override {
  readonly code: bigint;
  /** A function of the values that all the overrides share. */
  readonly when: (...values: Expr[]) => Expr;
  /** The computed code is zero then, so only the ones need setting. */
  readonly isZeroed: boolean;
}

/** Most bits need only setting or only clearing, which a flip-flop does with no LUT. */
export function override(
  { held }: Context,
  computed: Timed,
  values: readonly Timed[],
  overrides: readonly Override[],
): Timed {
  const conditions = new Map<string, Timed>();
  const condition = (name: string, applies: (option: Override) => boolean): Timed => {
    const key = overrides.map(applies).join();
    const test = formula(values, (...bits) =>
      or(LOW, ...overrides.filter(applies).map(({ when }) => when(...bits))),
    );
    const built = conditions.get(key) ?? held.level(name, test);
    conditions.set(key, built);
    return built;
  };
  const runs: { low: number; width: number; sets: Timed; clears: Timed }[] = [];
  for (let low = 0; low < computed.value.width; low++) {
    const high = ({ code }: Override) => ((code >> BigInt(low)) & 1n) === 1n;
    const sets = condition("force_one", high);
    const clears = condition("force_zero", (option) => !high(option) && !option.isZeroed);
    const last = runs.at(-1);
    if (last?.sets === sets && last.clears === clears) last.width++;
    else runs.push({ low, width: 1, sets, clears });
  }
  const parts = runs.map(({ low, width, sets, clears }) => {
    const bits = field(computed, low, width);
    const name = `code_from${low}`;
    if (clears.value.kind === "const")
      return held.register(name, bits, { clear: sets, clearTo: (1n << BigInt(width)) - 1n });
    return held.register(name, formula([bits, sets], or), { clear: clears });
  });
  return held.inline(formula(parts, (...bits) => pack(bits)));
}

/** The low bits of the flag byte, from registers. */
export function flagByte({ held }: Context, flags: Readonly<Record<FlagName, Part>>): Timed {
  const names = (Object.keys(flagBits) as FlagName[]).sort((x, y) => flagBits[x] - flagBits[y]);
  const bits = names.map((name) => held.register(`flag_${name}`, flags[name]));
  return held.inline(formula(bits, (...values) => pack(values)));
}
