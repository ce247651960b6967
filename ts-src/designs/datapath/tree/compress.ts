/** A compressor tree: adds up any number of weighted bits on carry chains, a level a clock. */
import {
  and,
  at,
  bitsOf,
  latest,
  LOW,
  or,
  pack,
  registered,
  xor,
  type Expr,
  type Timed,
} from "../../../rtl/index.js";
import { must } from "../../../support/index.js";
import type { Context } from "../../context.js";

/** Column i holds the bits of weight 2^i. */
export type Columns = Timed[][];

/** An adder whose bit 0 has the weight 2^low. `columns` has the two addends of each bit. */
interface Chain {
  readonly low: number;
  readonly carry: Expr;
  readonly columns: (readonly [Expr, Expr])[];
}

/**
 * Two LUT6s on a carry chain take six bits of one column. With fewer than five, they do no more
 * than two bits of a plain adder.
 */
const [MOST_COUNTED, FEWEST_COUNTED] = [6, 5];

/** High if at least `count` of the bits are. */
function atLeast(count: number, [first, ...rest]: readonly Expr[]): Expr {
  if (!first || count > rest.length + 1) return LOW;
  return or(count === 1 ? first : and(first, atLeast(count - 1, rest)), atLeast(count, rest));
}

/** The others sum to their parity, plus two if there are 2 of them, and two more if there are 4. */
function counter([plain = LOW, ...others]: readonly Expr[]): Chain["columns"] {
  return [
    [xor(...others), plain],
    [atLeast(2, others), atLeast(4, others)],
  ];
}

/** Chains that each count bits in every other column, so that two turn six numbers into two. */
function countingChains(columns: Expr[][]): Chain[] {
  const chains: Chain[] = [];
  const isTall = (place: number) => (columns[place]?.length ?? 0) >= FEWEST_COUNTED;
  const take = (bits: Expr[], most: number) => {
    const evenShare = Math.ceil(bits.length / Math.ceil(bits.length / most));
    return bits.splice(0, evenShare >= FEWEST_COUNTED ? evenShare : most);
  };
  for (const [low, bits] of columns.entries()) {
    while (isTall(low)) {
      const first = take(bits, MOST_COUNTED + (low === 0 ? 1 : 0));
      const carry = first.length > MOST_COUNTED ? must(first.pop()) : LOW;
      const chain = { low, carry, columns: counter(first) };
      for (let place = low + 2; isTall(place); place += 2) {
        chain.columns.push(...counter(take(must(columns[place]), MOST_COUNTED)));
      }
      chains.push(chain);
    }
  }
  return chains;
}

/** Plain adders. Bits that are left in column 0 wait for the carry inputs of later levels. */
function addingChains(columns: Expr[][]): Chain[] {
  const chains: Chain[] = [];
  const hasTwo = (bits: readonly Expr[]) => bits.length >= 2;
  while (columns.slice(chains.length > 0 ? 1 : 0).some(hasTwo)) {
    const low = columns.findIndex(hasTwo);
    let end = columns.findLastIndex(hasTwo) + 1;
    while (columns[end]?.length === 1) end++;
    const addends = columns
      .slice(low, end)
      .map((bits) => [bits.shift() ?? LOW, bits.shift() ?? LOW] as const);
    const isSpare = low === 0 || must(columns[low]).length % 2 === 1;
    chains.push({ low, columns: addends, carry: (isSpare && columns[low]?.shift()) || LOW });
  }
  return chains;
}

/** Leaves a bit in each column, and at most one more in column 0. Carries out of the top are lost. */
export function compress({ m, target }: Context, given: Columns): Columns {
  const columns = given.map((bits) => [...bits]);
  const isDone = () => columns.every((bits, place) => bits.length <= (place === 0 ? 2 : 1));
  for (let stage = 0; !isDone(); stage++) {
    const isComplete = latest(...columns.flat()) <= stage;
    const known = columns.map((bits) => bits.filter((one) => one.stage <= stage));
    const counts =
      target.costs.adderLuts(MOST_COUNTED) === 1 &&
      known.slice(isComplete ? 1 : 0).some((bits) => bits.length >= FEWEST_COUNTED);
    if (!counts && !isComplete) continue;

    const left = known.map((bits) => bits.map((one) => at(m, one, stage)));
    const chains = counts ? countingChains(left) : addingChains(left);
    columns.forEach((bits, place) => {
      const waiting = must(left[place]).map((value) => ({ value, stage }));
      columns[place] = [...bits.filter((one) => one.stage > stage), ...waiting];
    });
    const name = counts ? "counted" : "added";
    for (const { low, carry, columns: addends } of chains) {
      const kept = [...addends, [LOW, LOW] as const].slice(0, columns.length - low);
      const side = (index: 0 | 1) => pack(kept.map((both) => both[index]));
      const meaning = counts
        ? [
            `On a carry chain: counts up to six bits of each of the weights 2^${low}, 2^${low + 2} …`,
          ]
        : undefined;
      const value = m.adder(`${name}_next`, side(0), side(1), carry, meaning);
      bitsOf(registered(m, name, { value, stage })).forEach((one, place) =>
        columns[low + place]?.push(one),
      );
    }
  }
  return columns;
}
