/** Sends each sum rounded. A tensor core's rows take turns in four rounders. */
import type { FloatFormat, PositFormat } from "../../../formats/index.js";
import {
  asUnsigned,
  at,
  bitsOf,
  formula,
  latest,
  mapFields,
  mux,
  pulseAt,
  registered,
  resize,
  type Expr,
  type Timed,
  wholeBytes,
} from "../../../rtl/index.js";
import { must, range } from "../../../support/index.js";
import { selectBitsPerLut } from "../../../targets/index.js";
import type { Bank } from "../../accumulators/index.js";
import type { Context } from "../../context.js";
import { inResults } from "../../datapath/index.js";
import {
  captureWindows,
  classifySum,
  floatNeeds,
  inWindow,
  inWindowControl,
  normalize,
  planChunks,
  positNeeds,
  roundFloat,
  roundPosit,
  stickyFlagNotes,
} from "../../rounding/index.js";
import type { StreamSpec } from "../../spec.js";
import { CLOSES_STAGE } from "./handshake.js";
import { outputControl, REQUEST_TO_RESERVE } from "./output.js";
import type { Sender, SenderInputs, Sent } from "./sender.js";

const ROW_LENGTH = 4;

/** The fields of the one of four results that `row` numbers. */
function selectRow<Key extends string>(
  { target, held }: Context,
  row: Expr,
  rows: readonly Readonly<Record<Key, Timed>>[],
): Record<Key, Timed> {
  const [low, high] = bitsOf({ value: row, stage: 0 }) as [Timed, Timed];
  return mapFields(must(rows[0]), (name, key): Timed => {
    const [w, x, y, z] = rows.map((fields) => fields[key]) as [Timed, Timed, Timed, Timed];
    if (w.value.kind === "const") return w;
    const halves = [formula([low, z, y], mux), formula([low, x, w], mux)].map((half) =>
      selectBitsPerLut(target) > 1 ? half : held.level(`row_${name}_half`, half),
    );
    return held.register(`row_${name}`, formula([high, must(halves[0]), must(halves[1])], mux));
  });
}

export function roundedSender(
  context: Context,
  stream: StreamSpec,
  format: FloatFormat | PositFormat,
  bank: Bank,
  word: Timed,
): Sender {
  const { m, geometry } = context;
  const needs = format.kind === "posit" ? positNeeds(format) : floatNeeds(format, geometry);
  const chunking = planChunks(context, bank, word, needs);

  function build({ readout, words, flags: ofSums, reset, sinkReady }: SenderInputs): Sent {
    const { offset } = readout;
    const { windows, countLead, done, lastCounterRead, opens } = captureWindows(
      context,
      chunking,
      readout,
      words,
      reset,
    );
    // The next sum may close before this one is rounded, so its flags move on with its windows.
    const copy = (name: string, flag: Timed): Timed => {
      if (flag.value.kind === "const") return flag;
      const stage = Math.max(opens.stage, flag.stage);
      return registered(m, `seen_${name}`, { ...flag, stage }, { enable: at(m, opens, stage) });
    };
    m.describe({ ...stickyFlagNotes, seen_dropped: "--approximate left some terms out" });
    const flags = inResults(context, ofSums, (own) =>
      inWindow(context, () => mapFields(own, (name, key) => copy(name, own[key]))),
    );
    const dropped = inWindowControl(context, () => copy("dropped", readout.dropped));

    const rows = Math.ceil(words.length / ROW_LENGTH);
    const row = rows > 1 ? m.declare("row", 2) : undefined;
    m.describe({
      load: "pulse: the output register takes a result",
      load_next: "it will on the next clock",
    });
    const load = { now: m.declare("load", 1), next: m.declare("load_next", 1) };
    const round = (lane: number) => {
      const own = <Key extends string>(all: readonly Readonly<Record<Key, Timed>>[]) => {
        const column = all.filter((_, index) => index % ROW_LENGTH === lane);
        return row ? selectRow(context, row, column) : must(all[0]);
      };
      const kind = classifySum(context, own(flags), dropped);
      const window = own(windows);
      const sum = m.module("normalize", () => normalize(context, chunking, window, countLead));
      return format.kind === "posit"
        ? roundPosit(context, format, sum, kind, load)
        : roundFloat(context, stream, format, sum, kind, load);
    };
    const results = range(words.length / rows).map((lane) =>
      m.module("round", () => round(lane), {
        ...(row && { label: `out${lane}`, repeated: true }),
        stages: "r",
      }),
    );

    // The next sum may close as soon as this result has reserved the output register, and its readout
    // starts `offset` clocks later. The request waits until that can disturb nothing that is needed.
    const settled = latest(...results.flatMap(({ code, flags }) => [code, flags]));
    const earliestRelease = Math.max(
      // The next readout reloads the counter, after its last read.
      lastCounterRead + 1 - offset,
      // It opens the windows, no sooner than the rounder's last registers are loaded from them.
      settled - 1 - opens.stage - offset,
      // The next sum's close replaces the sticky flags, no sooner than they are copied.
      opens.stage - CLOSES_STAGE,
    );
    // A tensor core's first row also waits for that copy; the later rows set their own pace.
    const requestStage = Math.max(
      earliestRelease - REQUEST_TO_RESERVE,
      row ? opens.stage : -Infinity,
    );
    const send = (): Sent => {
      const request = pulseAt(m, "result_ready", done, requestStage, reset);
      const inputs = { request, settled, load, reset, sinkReady };
      // The rounder's depth: from the copied flags, which are its earliest input.
      const settles = settled - 1 - (opens.stage + 1);
      const output = outputControl(context, { ...inputs, rows: row && { row, settles } });

      return {
        ...output,
        data: results.map(({ code }) => resize(asUnsigned(code.value), wholeBytes(format.bits))),
        flags: results.map(({ flags }) => resize(flags.value, 8)),
        clocks(steps) {
          const { reservedStage, sentStage, period } = output;
          const lastChunk = Math.max(steps + chunking.drainSteps, chunking.subnormalChunk + 1);
          const firstRow = Math.max(lastChunk + reservedStage, period - offset);
          const released = firstRow + (rows - 1) * period;
          return { released, sent: released + sentStage - reservedStage };
        },
        facts: {
          out_format: format.name,
          out_lanes: results.length,
          round: stream.round,
          saturate: stream.saturate,
        },
      };
    };
    return m.module("output", send, { stages: "r" });
  }
  return { countBits: chunking.countBits, build };
}
