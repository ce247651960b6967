/** The kinds of property, each with a fault that must break it. */
import {
  chooseBank,
  elaborate,
  formTerms,
  generate,
  magnitudeOf,
  resolveSpec,
  type DesignOptions,
  type GeneratedDesign,
} from "../../designs/index.js";
import { at, HIGH, latest, resize } from "../../rtl/index.js";
import { must } from "../../support/index.js";
import { portWidth, type Fault } from "../sim/index.js";
import type { Property } from "./engine.js";
import { termMacros } from "./macros.js";

export interface Proof extends Property {
  readonly about: string;
  /** How far the proof reaches, in words. */
  readonly reach: string;
  readonly faults: readonly Fault[];
}

/** All that comes before the partial sums, mapped to the target as it is in a MAC. */
function termProbe(options: DesignOptions): GeneratedDesign {
  return elaborate(resolveSpec(options), (context) => {
    const { m, spec } = context;
    const [a, b] = ["a", "b"].map((name) => [m.input(name, spec.a.bits)]);
    const beats = { valid: HIGH, last: HIGH, a: must(a), b: must(b) };
    const idle = m.input("idle", 1);
    const term = must(
      formTerms(context, beats, idle, () => ({ adding: HIGH }), chooseBank(context))[0]?.[0],
    );
    const parts = {
      negative: term.negative,
      group: term.group,
      magnitude: magnitudeOf(context, term),
    };
    const latency = latest(...Object.values(parts));
    for (const [name, part] of Object.entries(parts)) {
      const width = Math.max(1, part.value.width);
      m.assign(m.output(`term_${name}`, width), resize(at(m, part, latency), width));
    }
    // The header of every core says how its digits read.
    return { latency, digit_bits: context.geometry.digitBits };
  });
}

export function termProof(options: DesignOptions): Proof {
  const design = termProbe(options);
  const { latency } = design.manifest;
  return {
    design,
    files: ["plain_term.sv", "term_properties.sv"],
    macros: {
      ...termMacros(resolveSpec(options), 1),
      LATENCY: latency,
      GROUP_BITS: portWidth(design.manifest, "term_group"),
      MAGNITUDE_BITS: portWidth(design.manifest, "term_magnitude"),
    },
    depth: latency + 1,
    about: "terms equal the plain product",
    reach: "every pair",
    faults: [{ ports: { b: "a == 8'h35 && b == 8'h93 ? 8'h92 : b" } }],
  };
}

function reachOf(depth: number | undefined): Pick<Proof, "depth" | "reach"> {
  return { depth, reach: depth === undefined ? "by induction" : `${depth} clocks` };
}

function coreProperty(options: DesignOptions): Property {
  const [spec, design] = [resolveSpec(options), generate(options)];
  const { latency, word_bits: wordBits } = design.manifest;
  const macros = {
    ...termMacros(spec, spec.lanes * 2 ** spec.nv),
    LANES: spec.lanes,
    NV: spec.nv,
    LATENCY: latency,
    WORD_BITS: must(wordBits),
  };
  return { design, files: ["plain_term.sv", "core_properties.sv"], macros };
}

/** With a `window`, the check is bounded: beats come in only so many clocks after a reset. */
export function sumProof(options: DesignOptions, window?: number): Proof {
  const property = coreProperty(options);
  const { latency, nv } = property.design.manifest;
  // A bypass is missed: a beat is lost if the one two clocks before was the same.
  const bypass = {
    logic: `reg [${portWidth(property.design.manifest, "a")}:0] one = 0, two = 0;
      always @(posedge clk) {two, one} <= rst || in_last ? 0 : {one, in_valid && true_in_ready, a};`,
    ports: { a: "two == {1'b1, a} ? 0 : a" },
  };
  const proof = {
    ...property,
    ...reachOf(undefined),
    about: "the sum equals a wide register's, on time",
    faults: [nv > 1 ? bypass : { ports: { a: "a == 3 ? 0 : a" } }],
  };
  if (window === undefined) return proof;
  // Time to clear after the reset, to take the beats, and to answer.
  const depth = 2 * latency + window + 3;
  const macros = { ...property.macros, WINDOW: window, DEPTH: depth };
  return { ...proof, macros, depth, reach: `${window} clocks of beats` };
}

export function handshakeProof(options: DesignOptions): Proof {
  const property = coreProperty(options);
  return {
    ...property,
    ...reachOf(undefined),
    macros: { ...property.macros, CHECK_HANDSHAKE: 1 },
    about: "in_ready stays high, and no word comes unasked",
    faults: [{ ports: { rst: "rst && !(in_valid && in_last)" } }],
  };
}

const toggle = "reg toggle = 0; always @(posedge clk) toggle <= !toggle;";

type StreamRule = "holds" | "asked" | "timely";

const streamRules: Record<StreamRule, Pick<Proof, "about" | "faults">> = {
  holds: {
    about: "valid and data hold, and outputs are registered",
    faults: [
      // These faults show in the first clocks, since PDR is slow to find one that takes many.
      { logic: toggle, ports: { m_axis_tvalid: "true_m_axis_tvalid || toggle" } },
      {
        logic: toggle,
        ports: { m_axis_tvalid: "1'b1", m_axis_tdata: "true_m_axis_tdata ^ toggle" },
      },
      { ports: { s_axis_tready: "true_s_axis_tready && m_axis_tready" } },
    ],
  },
  asked: {
    about: "no result comes unasked",
    faults: [{ ports: { s_axis_tvalid: "s_axis_tvalid || s_axis_tlast" } }],
  },
  timely: {
    about: "valid does not wait for ready",
    faults: [
      {
        logic: `reg seen = 0;
          always @(posedge clk) seen <= !rst && true_m_axis_tvalid && seen != m_axis_tready;`,
        ports: {
          m_axis_tvalid: "true_m_axis_tvalid && seen",
          m_axis_tready: "m_axis_tready && seen",
        },
      },
    ],
  },
};

/** `timely` counts clocks, which defeats the search for an invariant, so it is always bounded. */
export function streamProof(
  rule: StreamRule,
  options: DesignOptions,
  bounded = rule === "timely",
): Proof {
  const design = generate({ ...options, interface: "axis" });
  const { latency } = design.manifest;
  return {
    ...streamRules[rule],
    ...reachOf(bounded ? 2 * latency + 8 : undefined),
    design,
    files: ["axis_properties.sv"],
    macros: {
      [`CHECK_${rule.toUpperCase()}`]: 1,
      LATENCY: latency,
      IN_BITS: portWidth(design.manifest, "s_axis_tdata"),
      OUT_BITS: portWidth(design.manifest, "m_axis_tdata"),
      USER_BITS: portWidth(design.manifest, "m_axis_tuser"),
    },
    registeredOutputs: rule === "holds",
  };
}
