import { closest, distance } from "fastest-levenshtein";

/** The request or its input is wrong. The message is one line; the command line exits with 2. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

/** A check or a tool failed. The command line prints the message and exits with 1. */
export class CheckError extends Error {
  override readonly name = "CheckError";
}

/** A user's text, made safe and short for a one-line message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}

/** The known name that `name` misspells, or the few that begin with it. */
function suggestions(name: string, known: readonly string[]): string[] {
  const longer = known.filter((each) => each.startsWith(name));
  if (longer.length > 0 && longer.length <= 3) return longer;
  const nearest = closest(name, known);
  return distance(name, nearest) <= Math.max(2, name.length / 2) ? [nearest] : [];
}

/** The error for a name that is not among `known`, with a suggestion if one is near. */
export function unknownName(
  what: string,
  name: string,
  known: readonly string[],
  allowed = known.join(", "),
): UsageError {
  const near = suggestions(name.slice(0, 100).toLowerCase(), known);
  const guess = near.length > 0 ? `: did you mean ${near.join(" or ")}?` : ".";
  return new UsageError(`unknown ${what} ${quote(name)}${guess} Allowed: ${allowed}`);
}

/** The member of `known` that `name` spells, in any letter case. */
export function oneOf<const T extends string>(what: string, name: string, known: readonly T[]): T {
  const found = known.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
  if (found === undefined) throw unknownName(what, name, known);
  return found;
}

/** A whole number within bounds, from a number or its decimal text. */
export function wholeNumber(
  what: string,
  value: number | string,
  min: number,
  max: number,
): number {
  const number = typeof value === "number" || /^[+-]?\d+$/.test(value) ? Number(value) : NaN;
  if (!Number.isInteger(number) || number < min || number > max) {
    const shown = Number.isNaN(number) ? quote(String(value)) : String(value);
    throw new UsageError(
      `${what} ${shown} is out of range: use a whole number from ${min} to ${max}`,
    );
  }
  return number;
}

/** Narrows away `undefined` and `null` where an invariant of the program rules it out. */
export function must<T>(value: T | undefined | null, what = "value"): T {
  if (value === undefined || value === null) throw new Error(`internal error: missing ${what}`);
  return value;
}
