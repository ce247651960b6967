/** The clock counts that a stream core's manifest promises: the worst cases, with no back-pressure. */
import type { Context } from "../../context.js";
import { shapeOf } from "../../datapath/index.js";
import type { InterfaceFacts } from "../../request/index.js";
import type { StreamSpec } from "../../spec.js";
import type { Readout } from "./readout.js";
import type { Sent } from "./sender.js";

export interface Timing {
  /** Clocks from a beat to the last step that it becomes. */
  readonly beatDelay: number;
  readonly readout: Readout;
  readonly sent: Sent;
  /** When the handshake is free of a sum, given the stages of its result and of its readout's end. */
  readonly freeStage: (resultLeft: number, readoutDone: number) => number;
}

export function latencyOf(
  { spec, geometry }: Context,
  { approximate = Infinity, overlap }: StreamSpec,
  { beatDelay, readout, sent: { clocks }, freeStage }: Timing,
): Pick<InterfaceFacts, "latency" | "overlap_beats"> {
  const { offset, clocksPerDigit } = readout;
  const longest = Math.min(geometry.groups, approximate) * clocksPerDigit;
  // From the step that closes a sum until the next may close without waiting.
  const occupied = offset + freeStage(clocks(longest).released, readout.doneStage(longest));
  // A sum may have to wait for the one before: for all of it, or for what follows its readout.
  const afterReadout = (steps: number) => clocks(steps).released - steps;
  // A beat that is held for several clocks may wait behind the end of one more sum.
  const wait = overlap
    ? occupied * (beatDelay > 0 ? 2 : 1)
    : Math.max(0, afterReadout(clocksPerDigit), afterReadout(longest));
  const latency = beatDelay + wait + offset + clocks(longest).sent;
  const beats = Math.ceil(occupied / shapeOf(spec).clocksPerBeat);
  return overlap ? { latency, overlap_beats: beats } : { latency };
}
