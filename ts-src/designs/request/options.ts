import {
  checkOperandPair,
  formatLimits,
  parseFormat,
  parseOutFormat,
  roundingModes,
} from "../../formats/index.js";
import { bitsFor } from "../../rtl/index.js";
import { oneOf, UsageError } from "../../support/index.js";
import { findPart, targetNames, type TargetName } from "../../targets/index.js";
import { termRange } from "../geometry.js";
import { limits } from "./limits.js";
import { checkName } from "./module-name.js";
import {
  choice,
  count,
  text,
  toggle,
  type Earlier,
  type Inputs,
  type Option,
  type Scope,
  type Table,
} from "./option-kinds.js";

/**
 * The design options, each declared once. The flag and its help, the library's type, the key of a
 * regression config, the module's default name, the manifest and the row in docs/reference.md all
 * follow from an entry here.
 */
export const designNames = ["mac", "acc", "tensor"] as const;
export type DesignName = (typeof designNames)[number];

const logFormats: Scope = ["log formats", ({ format }) => parseFormat(`${format}`).kind === "log"];
const axis: Scope = ["--interface axis", (earlier) => earlier.interface === "axis"];
const rounded: Scope = ["a rounded result, not --out exact", ({ out }) => out !== "exact"];

/** The formats of a and b. An accumulator has no b. */
export function operandFormats({ design, format, formatB = format, logBits }: Earlier) {
  const parse = (name: unknown) => parseFormat(String(name), Number(logBits));
  return { a: parse(format), b: design === "acc" ? undefined : parse(formatB) };
}

function optionalPorts(earlier: Earlier): string[] {
  const { a, b } = operandFormats(earlier);
  const ports = { aresetn: earlier.reset === "low", a_scale: a.block, b_scale: b?.block };
  return Object.entries(ports).flatMap(([name, isThere]) => (isThere ? [name] : []));
}

export const operandOptions = {
  design: { ...choice("design", designNames, "design"), help: "the design", default: "mac" },
  format: {
    ...text("format", (name) => parseFormat(name).name),
    help: "the number format of a; see `exmac list`",
    default: "bf16",
    inName: "always",
  },
  formatB: {
    ...text("format", (name, _, { format }) => {
      const b = parseFormat(name);
      checkOperandPair(parseFormat(`${format}`), b);
      return b.name === format ? undefined : b.name;
    }),
    help: "the number format of b; a log format pairs only with itself",
    otherwise: "as a",
    onlyFor: [["mac and tensor: acc has no b", ({ design }) => design !== "acc"]],
    inName: "value",
  },
  logBits: {
    ...count("bits", ...formatLimits.logTableBits),
    help: "the mantissa bits of a log format's table",
    default: 8,
    onlyFor: [logFormats],
  },
} as const satisfies Table;

export const hardwareOptions = {
  target: {
    ...choice("family", targetNames, "target"),
    help: `the FPGA family: ${targetNames.join(", ")}`,
    default: "generic",
    otherwise: "generic; ecp5 for synth and explore",
    inName: "always",
  },
  part: {
    ...text("device", (name, _, { target }) => findPart(target as TargetName, name).name),
    help: "a device of that family; see `exmac list parts`",
    otherwise: "one that fits",
    inName: "value",
  },
  interface: {
    ...choice("kind", ["core", "axis"], "interface"),
    help: "core for exact digits, or axis for AXI4-Stream, rounded once",
    default: "core",
    inName: "value",
    inManifest: true,
  },
  k: {
    ...count("bits", 0, (earlier) => {
      const { a, b } = operandFormats(earlier);
      return bitsFor(termRange(a, b).largestExponent);
    }),
    help: "each partial sum serves 2^k exponents; the largest k is a Kulisch accumulator",
    otherwise: "by format and target",
    inManifest: true,
  },
  nv: {
    ...count("bits", 0, limits.nv),
    help: `guard bits, 0 to ${limits.nv}: any 2^nv beats sum exactly`,
    default: 12,
    inManifest: true,
  },
  optimize: {
    ...choice("goal", ["area", "speed", "throughput"]),
    help: "area, speed, or throughput for the most products a second from a full part",
    default: "area",
    inName: "value",
    inManifest: true,
  },
  storage: {
    ...choice("kind", ["lut", "block", "registers"], "storage"),
    help: "where the partial sums are: lut RAM, block RAM or registers",
    otherwise: "by format and target",
    inName: "value",
    inManifest: true,
  },
  dsp: {
    ...choice("value", ["on", "off"]),
    help: "on or off: use the family's DSP slices",
    otherwise: "by format and target",
  },
  lanes: {
    ...count("count", 1, limits.lanes),
    help: `mac and acc: operands in a beat, 1 to ${limits.lanes}`,
    default: 1,
    implicit: true,
    onlyFor: [["mac and acc", ({ design }) => design !== "tensor"]],
    inManifest: true,
  },
  macs: {
    type: "number",
    value: "count",
    check: (given: number | string) =>
      oneOf("--macs value", `${given}`, ["16", "64"]) === "16" ? 16 : 64,
    help: "tensor: 64, or 16 for a beat every four clocks",
    default: 64,
    onlyFor: [["tensor", ({ design }) => design === "tensor"]],
  },
  reset: {
    ...choice("level", ["high", "low"]),
    help: "high for the port rst, or low for aresetn; both are synchronous",
    default: "high",
    implicit: true,
    inManifest: true,
  },
} as const satisfies Table;

export const streamOptions = {
  out: {
    ...text("format", (name) => (/^exact$/i.test(name) ? "exact" : parseOutFormat(name).name)),
    help: "axis: the result's format, a float or a posit; or exact",
    default: "fp32",
    onlyFor: [axis],
    inName: "value",
  },
  round: {
    ...text("mode", (name, _, { out }) => {
      const mode = oneOf("rounding mode", name, roundingModes);
      if (mode === "rne" || parseOutFormat(`${out}`).kind !== "posit") return mode;
      throw new UsageError(`--round ${mode} is not for ${out}: posits round by rne`);
    }),
    help: `axis: ${roundingModes.join(", ")}`,
    default: "rne",
    onlyFor: [axis, rounded],
    inName: "value",
  },
  saturate: {
    ...toggle,
    help: "axis: overflow gives the largest finite value",
    onlyFor: [axis, rounded],
  },
  overlap: {
    ...toggle,
    help: "axis: a second bank of partial sums takes the next sum during the readout",
    onlyFor: [axis],
  },
  peek: {
    ...toggle,
    help: "axis: add a port that reads the running sum without clearing it",
    onlyFor: [axis],
  },
  approximate: {
    ...count("groups", 1, limits.groups),
    help: "axis: read out only this many of the highest exponent groups that a sum touched",
    onlyFor: [axis, rounded],
  },
} as const satisfies Table;

export const designOptions = {
  ...operandOptions,
  ...hardwareOptions,
  ...streamOptions,
  name: {
    ...text("module", (name, _, earlier) => checkName(name, optionalPorts(earlier))),
    help: "the top module's name, with which every other module's begins",
    otherwise: "from the flags",
  },
} as const satisfies Table;

/** What a user asks for. Each key is a flag in camel case; numbers may be given as text. */
export type DesignOptions = Inputs<typeof designOptions>;

/** The design itself is a command's argument, and every other option a flag. */
export type FlagKey = Exclude<keyof DesignOptions, "design">;
export const designFlags: Readonly<Record<FlagKey, Option>> = designOptions;
export const flagKeys = Object.keys(designFlags).filter((key) => key !== "design") as FlagKey[];

/** A flag's default in words, if it has one to speak of. */
export function defaultInWords({ type, default: value, otherwise }: Option): string | undefined {
  return type === "boolean" ? undefined : (otherwise ?? value?.toString());
}

/** The design options among a larger set of options. */
export function pickDesignOptions(options: DesignOptions): DesignOptions {
  return Object.fromEntries(
    Object.entries(options).filter(
      ([key, value]) => Object.hasOwn(designOptions, key) && value !== undefined,
    ),
  );
}
