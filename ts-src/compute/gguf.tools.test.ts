import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "vitest";
import { folder } from "../data/testing/files.js";
import { askOracle } from "../model/testing/oracle.js";
import { sum } from "./compute.js";
import { flattened, weightsSeen } from "./testing/stored.js";

const formats = {
  ...{ F32: "fp32", F16: "fp16", BF16: "bf16" },
  ...{ Q4_0: "int4", Q8_0: "int8", MXFP4: "mxfp4", NVFP4: "nvfp4" },
};

test("every type of GGUF tensor has the values that the gguf package gives it", async () => {
  const decoded = await askOracle<Record<string, unknown[]>>("gguf_files", { folder });
  for (const [type, format] of Object.entries(formats)) {
    const seen = (source: string) => weightsSeen(join(folder, source), 128, { format });
    assert.deepEqual(await seen(`model.gguf:${type}`), flattened(decoded[type]), type);
    assert.deepEqual(await seen(`aligned.gguf:${type}[1]`), flattened(decoded[type]?.[1]), type);
  }
  await assert.rejects(sum(join(folder, "big-endian.gguf:F32")), /it is big-endian/);
});
