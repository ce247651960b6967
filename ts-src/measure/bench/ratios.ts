/** Our best design beside the best reference design, for each measure. */
import type { Figures, Outcome } from "../job.js";
import { benchJobs, type VariantName } from "./matrix.js";

export const measures = {
  throughput: { of: ({ fit }: Figures) => fit?.products_per_second ?? null, better: "more" },
  fmax: { of: ({ fmax_mhz }: Figures) => fmax_mhz, better: "more" },
  luts: { of: ({ luts }: Figures) => luts, better: "less" },
  ffs: { of: ({ ffs }: Figures) => ffs, better: "less" },
  slices: { of: ({ slices }: Figures) => slices, better: "less" },
} as const;

export type Measure = keyof typeof measures;

interface Comparison {
  readonly measure: Measure;
  readonly ours: readonly VariantName[];
  readonly theirs: readonly VariantName[];
  readonly targets: readonly string[];
}

const cores = ["area", "speed", "throughput"] as const;
const streams = ["axis", "axis-speed", "axis-throughput"] as const;
const kulisch = ["largest-k", "kulisch"] as const;
const int8 = ["int8", "int8-dsp"] as const;
const rounding = ["fp32", "fp32-interleaved"] as const;
const routed = ["ecp5", "ice40"];
const sized = [...routed, "xcup"];

const comparisons = {
  area_to_kulisch: { measure: "luts", ours: ["area"], theirs: kulisch, targets: sized },
  speed_to_int8: { measure: "fmax", ours: ["speed"], theirs: int8, targets: routed },
  axis_speed_to_fp32: { measure: "fmax", ours: ["axis-speed"], theirs: rounding, targets: routed },
  ffs_to_kulisch: { measure: "ffs", ours: ["area"], theirs: kulisch, targets: sized },
  slices_to_kulisch: { measure: "slices", ours: ["area"], theirs: kulisch, targets: ["xcup"] },
  fit_to_kulisch: { measure: "throughput", ours: cores, theirs: kulisch, targets: routed },
  fit_to_int8: { measure: "throughput", ours: cores, theirs: int8, targets: routed },
  axis_fit_to_fp32: { measure: "throughput", ours: streams, theirs: rounding, targets: routed },
} as const satisfies Record<string, Comparison>;

export interface Ratio {
  kind: keyof typeof comparisons;
  measure: Measure;
  format: string;
  target: string;
  /** Ours over theirs; null unless every design that could be the best was measured. */
  value: number | null;
  /** The names of the two rows. */
  ours: string | null;
  theirs: string | null;
  /** The measure rests on a clock, and one of the two has a cell that nextpnr does not time. */
  untimed: boolean;
}

export function ratiosOf(rows: readonly Outcome[]): Ratio[] {
  const jobs = benchJobs();
  const ratio = (kind: Ratio["kind"], format: string, target: string): Ratio => {
    const { measure, ours, theirs }: Comparison = comparisons[kind];
    const { of, better } = measures[measure];
    const best = (variants: readonly VariantName[]) => {
      const entered = jobs
        .filter((job) => variants.includes(job.variant) && job.target === target)
        .filter((job) => [format, "int8"].includes(job.format))
        .map(({ name }) => ({ name, figures: rows.find((row) => row.name === name)?.figures }));
      if (entered.some(({ figures }) => !figures)) return undefined;
      const ranked = entered
        .flatMap(({ name, figures }) => {
          const value = figures && of(figures);
          return value ? { name, value, untimed: figures.untimed_cells.length > 0 } : [];
        })
        .sort((one, other) => (one.value - other.value) * (better === "less" ? 1 : -1));
      return ranked[0];
    };
    const [own, other] = [best(ours), best(theirs)];
    return {
      ...{ kind, measure, format, target },
      value: own && other ? own.value / other.value : null,
      ours: own?.name ?? null,
      theirs: other?.name ?? null,
      untimed: better === "more" && [own, other].some((each) => each?.untimed),
    };
  };
  return (Object.keys(comparisons) as Ratio["kind"][]).flatMap((kind) =>
    comparisons[kind].targets.flatMap((target) =>
      ["e4m3", "bf16"].map((format) => ratio(kind, format, target)),
    ),
  );
}
