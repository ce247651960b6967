import assert from "node:assert/strict";
import { test } from "vitest";
import { exmacInProcess } from "./testing/in-process.js";

test("list shows formats, and the parts of one family", async () => {
  const all = JSON.parse((await exmacInProcess(["list", "--json", "--target", "ice40"])).stdout);
  assert.equal(all.formats.find(({ name }) => name === "e4m3").largest, 448);
  assert.match(all.formats.find(({ name }) => name === "nvfp4").meaning, /blocks of 16 e2m1/);
  assert.ok(all.parts.length > 0 && all.parts.every(({ name }) => name.startsWith("iCE40")));
  assert.ok(all.boards.some(({ name }) => name === "icebreaker"));
  assert.match((await exmacInProcess(["list", "targets"])).stdout, /gowin .* yes/);
});
