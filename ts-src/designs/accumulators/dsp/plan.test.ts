import assert from "node:assert/strict";
import { test } from "vitest";
import { targetFor } from "../../../targets/registry.js";
import { dsp48 } from "../../../targets/xilinx/dsp.js";
import type { DesignOptions } from "../../request/options.js";
import { resolveSpec } from "../../request/resolve.js";
import { planSlices } from "./plan.js";
import { planShifts } from "./shifts.js";

/** The k, slices in a chain and place of reconstruction; or "none" for a bank in the fabric. */
function planOf(options: DesignOptions) {
  const spec = resolveSpec({ target: "xcup", ...options });
  const plan = planSlices(spec, targetFor(spec.target));
  if (plan && "ports" in plan) return `k${spec.k} x${plan.links} integers in ${plan.accumulates}`;
  return plan ? `k${spec.k} x${plan.links} ${plan.reconstructs}` : "none";
}

const fastTensor = { design: "tensor", optimize: "throughput" };
const plans: [DesignOptions, string][] = [
  [{}, "k4 x1 slice"],
  [{ target: "xc7" }, "k4 x1 slice"],
  [{ design: "tensor" }, "k4 x4 slice"],
  [{ design: "tensor", macs: 16 }, "k4 x1 slice"],
  [{ design: "tensor", target: "xc7" }, "k4 x4 fabric"],
  [{ design: "tensor", format: "e4m3" }, "k0 x4 fabric"],
  [{ design: "tensor", format: "int8" }, "k0 x4 nowhere"],
  [{ ...fastTensor, format: "e4m3" }, "k5 x4 integers in slice"],
  [{ ...fastTensor, format: "e4m3", target: "xc7" }, "k5 x4 integers in fabric"],
  [{ ...fastTensor, format: "e4m3", macs: 16, target: "xc7" }, "k5 x1 integers in slice"],
  // `throughput` spends the LUTs that a part has to spare: on a shorter readout, or on multipliers.
  [fastTensor, "k4 x4 fabric"],
  [{ optimize: "throughput" }, "k4 x1 slice"],
  [{ optimize: "throughput", target: "xc7" }, "k4 x1 fabric"],
  [{ optimize: "throughput", format: "int8" }, "k0 x1 nowhere"],
  [{ optimize: "throughput", format: "int8", target: "xc7" }, "none"],
  [{ format: "fp16" }, "k1 x1 fabric"],
  // A bf16 sum has 32 + nv bits, and must fit 48 when it is doubled.
  [{ nv: 15 }, "k4 x1 slice"],
  [{ nv: 16 }, "k4 x1 fabric"],
  [{ nv: 17 }, "k3 x1 fabric"],
  [{ nv: 17, k: 4 }, "none"],
  [{ format: "e4m3" }, "none"],
  [{ format: "log4.3" }, "none"],
  [{ design: "acc" }, "none"],
  [{ format: "fp32" }, "none"],
  [{ dsp: "off" }, "none"],
  [{ storage: "registers" }, "none"],
  [{ design: "tensor", target: "xc7", part: "xc7z010" }, "k4 x4 fabric"],
  [{ design: "tensor", target: "xc7", part: "xc7z010", interface: "axis", overlap: true }, "none"],
  [{ target: "generic", dsp: "on" }, "none"],
];

for (const [options, expected] of plans) {
  test(`${JSON.stringify(options)} is planned as ${expected}`, () => {
    assert.equal(planOf(options), expected);
  });
}

test("a shift is split over the factors only where both still fit their ports", () => {
  const [e1, e2] = [dsp48("DSP48E1"), dsp48("DSP48E2")];
  assert.equal(planShifts(e2, [8, 8], 4)?.multiplexers, 12);
  assert.equal(planShifts(e2, [8, 1], 4)?.multiplexers, 0);
  assert.ok(planShifts(e1, [17, 24], 0));
  assert.equal(planShifts(e1, [17, 24], 1), undefined);
  assert.ok(planShifts(e2, [17, 24], 1));
  assert.equal(planShifts(e2, [18, 18], 0), undefined);
});
