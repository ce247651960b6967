import assert from "node:assert/strict";
import { test } from "vitest";
import { explorePlot, exploreText } from "../report/explore.js";
import { explore } from "./explore.js";

test("a sweep is measured, printed and drawn", async () => {
  const design = { design: "acc", format: "e2m1", target: "xcup", nv: 4 };
  const report = await explore({ ...design, k: "0,2", storage: "lut", optimize: "area" });
  const [many, one] = [0, 2].map((k) => report.candidates.find((each) => each.k === k));
  assert.ok((one?.figures?.latency ?? NaN) < (many?.figures?.latency ?? NaN));
  assert.equal(one?.pareto, true);
  assert.match(exploreText(report), /Pareto front of e2m1 acc on xcup[^]*No Fmax is measured/);
  assert.match(exploreText(report), /To fill the part, pick --k 2 --storage registers .* copies/);
  assert.equal(explorePlot(report).match(/<circle/g)?.length, 4);
});
