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

/** The two addends of one bit of an adder. */
type Addends = readonly [Expr, Expr];

/** An adder whose bit 0 has the weight 2^low. */
interface Chain {
  readonly low: number;
  readonly carry: Expr;
  readonly bits: Addends[];
}

/** Two LUT6s on a carry chain take up to six bits of one column, or four and one of the next. */
const [COUNTED, COUNTED_BESIDE_ONE] = [6, 4];

/** High if at least `count` of the bits are. */
function atLeast(count: number, [first, ...rest]: readonly Expr[]): Expr {
  if (!first || count > rest.length + 1) return LOW;
  return or(count === 1 ? first : and(first, atLeast(count - 1, rest)), atLeast(count, rest));
}

/**
 * Two bits of an adder that count bits of one column. One goes in as it is. The others sum to their
 * parity, plus two if there are 2 of them, and two more if there are 4. Three cannot be 4, which
 * leaves that addend to a bit of the next column.
 */
function counter(column: Expr[], next: Expr[] | undefined): Addends[] {
  const [plain = LOW, ...others] = column.splice(0, COUNTED);
  const last = others.length < COUNTED_BESIDE_ONE ? (next?.shift() ?? LOW) : atLeast(4, others);
  return [
    [xor(...others), plain],
    [atLeast(2, others), last],
  ];
}

const isTall = (column: readonly Expr[] = []) => column.length > COUNTED_BESIDE_ONE;

/** Chains that each count bits in every other column, so that two turn six numbers into two. */
function countingChains(columns: Expr[][]): Chain[] {
  const chains: Chain[] = [];
  for (const [low, column] of columns.entries()) {
    while (isTall(column)) {
      const takesCarry = low === 0 && column.length > COUNTED;
      const chain: Chain = { low, carry: takesCarry ? must(column.pop()) : LOW, bits: [] };
      for (let place = low; isTall(columns[place]); place += 2) {
        chain.bits.push(...counter(must(columns[place]), undefined));
      }
      chains.push(chain);
    }
  }
  return chains;
}

const hasTwo = (column: readonly Expr[]) => column.length >= 2;

/** One adder over all the columns that have two bits. It counts those that have more, if it can. */
function addingChain(columns: Expr[][], counts: boolean): Chain {
  const low = columns.findIndex(hasTwo);
  const first = must(columns[low]);
  const carry = first.length > 2 && (low === 0 || first.length % 2 === 1) ? must(first.pop()) : LOW;
  let end = columns.findLastIndex(hasTwo) + 1;
  while (columns[end]?.length === 1) end++;
  const bits: Addends[] = [];
  while (low + bits.length < end) {
    const [column = [], next] = columns.slice(low + bits.length);
    if (counts && column.length > 2) bits.push(...counter(column, next));
    else bits.push([column.shift() ?? LOW, column.shift() ?? LOW]);
  }
  return { low, carry, bits };
}

/**
 * Counting takes four numbers to one in two adders, one after the other, where plain adders take
 * three. Bits that are left in column 0 wait for the carry inputs of later levels.
 */
function addingChains(columns: Expr[][], counts: boolean): Chain[] {
  const chains = [addingChain(columns, counts)];
  while (!counts && columns.slice(1).some(hasTwo)) chains.push(addingChain(columns, counts));
  return chains;
}

/** Leaves a bit in each column, and at most one more in column 0. Carries out of the top are lost. */
export function compress({ m, target }: Context, name: string, given: Columns): Columns {
  const columns = given.map((column) => [...column]);
  const canCount = target.costs.adderLuts(COUNTED) === 1;
  const isDone = () => columns.every((column, place) => column.length <= (place === 0 ? 2 : 1));
  for (let stage = 0; !isDone(); stage++) {
    const isComplete = latest(...columns.flat()) <= stage;
    const left = columns.map((column) =>
      column.filter((one) => one.stage <= stage).map((one) => at(m, one, stage)),
    );
    // A few tall columns among short ones are not worth a level: one adder counts them on its way.
    const used = left.filter((column) => column.length > 0);
    const counts = canCount && used.filter(isTall).length > used.length / 2;
    if (!counts && !isComplete) continue;

    const chains = counts ? countingChains(left) : addingChains(left, canCount);
    columns.forEach((column, place) => {
      const waiting = must(left[place]).map((value) => ({ value, stage }));
      columns[place] = [...waiting, ...column.filter((one) => one.stage > stage)];
    });
    for (const { low, carry, bits } of chains) {
      const kept = [...bits, [LOW, LOW] as const].slice(0, columns.length - low);
      const side = (index: 0 | 1) => pack(kept.map((both) => both[index]));
      const meaning = [`On a carry chain: adds up some bits of weight 2^${low} and above.`];
      const value = m.adder(`${name}_next`, side(0), side(1), carry, meaning);
      bitsOf(registered(m, name, { value, stage })).forEach((one, place) =>
        columns[low + place]?.push(one),
      );
    }
  }
  return columns;
}
