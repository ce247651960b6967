/**
 * When beats are taken. A sum ends when its last beat is taken, and closes when its readout is
 * granted; one sum at a time is read out and rounded. The next sum's beats are taken during the
 * rounding and, under `--overlap`, during the readout too.
 */
import {
  and,
  HIGH,
  LOW,
  mux,
  not,
  or,
  stateMachine,
  xor,
  type Expr,
  type Signal,
  type Timed,
} from "../../../rtl/index.js";
import type { Context } from "../../context.js";
import type { Beats } from "../../datapath/index.js";
import type { StreamSpec } from "../../spec.js";
import type { Timing } from "./latency.js";
import type { Readout } from "./readout.js";

/**
 * Signals that travel down the pipeline with the step that closes a sum. That is its last beat or,
 * if the sum had to wait, a later idle step. Reset closes a sum too.
 */
export interface SumControl {
  readonly closes: Timed;
  /** `closes`, but not for a peek: the step after this one belongs to a new sum. */
  readonly restarts: Timed;
  /** The reset itself. */
  readonly resets: Timed;
  /** Beside `closes`: this is a peek. */
  readonly peeks: Timed;
  /** Under `--overlap`, the bank that this step adds to. */
  readonly bank: Timed;
}

/** One-clock pulses that come back from further down the pipeline. */
export interface Completions {
  /** A readout that kept beats out is over. */
  readonly readoutDone: Signal;
  /** The sender no longer needs this sum's readout, so the next sum may close. */
  readonly released: Signal;
}

/** `released` passes the state register and then `would_wait`. */
const RELEASE_TO_FREE = 2;

/** A last beat passes `took_last` and then `closes`. */
export const CLOSES_STAGE = 2;

const notes = {
  ready: "a beat can be taken",
  busy: "a sum has closed, and its result is not yet on its way out",
  waiting: "a sum has ended, and has not yet closed",
  took_last: "the beat taken on the clock before was a sum's last",
  closes: "this step closes a sum, or follows reset",
  restarts: "the next step belongs to a new sum",
  peeks: "the sum is to be sent and kept",
  bank: "the bank of partial sums that this step adds to",
  would_wait: "a sum that ended now would have to wait for the one before",
  resume: "beats may come again",
  pause: "reset, or a sum ends and the next cannot start at once",
  readout_done: "pulse: the readout that kept beats out is over",
  released: "pulse: the result is on its way out, so the next sum may close",
  bank_cleared: "pulse: the clearing pass is over",
  half_released: "one of the result and the clearing pass is done, and the other is not",
};

export function handshake(
  { m }: Context,
  { overlap, peek }: StreamSpec,
  { valid, last, user = LOW }: Beats,
  { ready, reset }: { ready: Signal; reset: Expr },
  done: Completions,
): SumControl {
  m.about(
    "Decides when beats are taken. A sum ends with its last beat, and closes when its readout is " +
      "granted: at once, or when the result before is on its way out. Reset closes a sum too, but " +
      "nothing is sent for it.",
  );
  m.describe(notes);
  const busy = m.declare("busy", 1);
  const waiting = m.declare("waiting", 1);
  const pulse = (name: string, next: Expr) => m.lutReg(name, next, { clear: reset });
  const takesLast = and(valid, ready, last);
  const tookLast = pulse("took_last", takesLast);
  const due = or(tookLast, waiting);
  const closing = and(due, not(busy));
  const wasReset = m.reg("was_reset", reset);
  const closes = m.lutReg("closes", or(closing, wasReset), { clear: reset, stage: CLOSES_STAGE });
  const { released } = done;
  stateMachine(m, [busy, waiting], reset, {
    FREE: { code: 0b00, note: "a sum that ends closes at once", transitions: [[tookLast, "BUSY"]] },
    BUSY: {
      code: 0b10,
      note: "a sum is being read out and rounded",
      transitions: [
        [and(tookLast, released), "CLOSING"],
        [tookLast, "QUEUED"],
        [released, "FREE"],
      ],
    },
    QUEUED: {
      code: 0b11,
      note: "the next sum has ended, and waits",
      transitions: [[released, "CLOSING"]],
    },
    CLOSING: { code: 0b01, note: "the sum that waited closes", transitions: [[HIGH, "BUSY"]] },
  });
  const peeks = peek ? m.reg("peeks", user, { enable: ready, clear: reset }) : LOW;
  const restarting = and(closing, not(peeks));
  const restarts = peek ? pulse("restarts", or(restarting, wasReset)) : closes;

  const bank = overlap ? m.declare("bank", 1) : undefined;
  if (bank) {
    m.lutDrive(bank, xor(bank, restarting), { clear: reset });
    const wouldWait = pulse("would_wait", or(takesLast, due, busy));
    // Beats go straight on into the other bank, unless that one is still in use or this is a peek.
    m.drive(ready, HIGH, {
      enable: pulse("resume", or(and(restarting, not(ready)), done.readoutDone)),
      clear: m.lut("pause", or(reset, and(takesLast, or(wouldWait, user)))),
    });
  } else {
    m.lutDrive(ready, mux(ready, not(and(valid, last)), done.readoutDone), { clear: reset });
  }
  return {
    closes: { value: closes, stage: CLOSES_STAGE },
    restarts: { value: restarts, stage: CLOSES_STAGE },
    resets: { value: reset, stage: 0 },
    peeks: { value: peeks, stage: 1 },
    bank: { value: bank ?? LOW, stage: 1 },
  };
}

/**
 * Drives the completions; `resultLeft` is the sender's pulse. Gives the first stage in which a last
 * beat need not wait, as a function of the stages of that pulse and of the readout's `done`.
 */
export function complete(
  { m, spec }: Context,
  { overlap }: StreamSpec,
  readout: Readout,
  resultLeft: Expr,
  reset: Expr,
  done: Completions,
): Timing["freeStage"] {
  const pulse = (output: Signal, next: Expr) => m.lutDrive(output, next, { clear: reset });
  if (overlap) pulse(done.readoutDone, and(readout.done, or(readout.isReset, readout.isPeek)));
  else if (spec.optimize !== "area") pulse(done.readoutDone, readout.done);
  else m.assign(done.readoutDone, readout.done, true);
  const freeAfter = (released: number) => released + RELEASE_TO_FREE;
  if (!overlap || !readout.hasClearingPass) {
    m.assign(done.released, resultLeft);
    return freeAfter;
  }
  // The bank is not free until its clearing pass ends, which may be before or after the result left.
  const cleared = m.declare("bank_cleared", 1);
  const half = m.declare("half_released", 1);
  pulse(cleared, and(readout.done, not(readout.isReset)));
  pulse(half, xor(half, resultLeft, cleared));
  pulse(done.released, or(and(resultLeft, cleared), and(half, or(resultLeft, cleared))));
  return (left, readoutDone) => {
    const clearedStage = readoutDone + 1;
    const releasedStage = Math.max(left, clearedStage) + 1;
    return freeAfter(releasedStage);
  };
}
