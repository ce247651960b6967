import assert from "node:assert/strict";
import { test } from "vitest";
import {
  blockFormats,
  checkOperandPair,
  namedFormats,
  parseFormat,
  parseOutFormat,
} from "./parse.js";

test("every spelling gives one canonical name, which parses to the same format", () => {
  const spellings = {
    BFloat16: "bf16",
    e8m7: "bf16",
    "torch.float8_e4m3fn": "e4m3",
    FP8: "e4m3",
    float8_e4m3: "e4m3ieee",
    e5m2ieee: "e5m2",
    half: "fp16",
    posit16e2: "posit16",
    "q8.0": "int8",
    MXFP8: "mxfp8_e4m3",
    ...Object.fromEntries([...namedFormats, ...blockFormats].map((name) => [name, name])),
  };
  for (const [spelling, name] of Object.entries(spellings)) {
    assert.equal(parseFormat(spelling).name, name);
    assert.deepEqual(parseFormat(name), parseFormat(spelling));
  }
});

test("a refusal names the value and what is allowed", () => {
  const refuses = (action: () => unknown, message: RegExp) =>
    assert.throws(action, { name: "UsageError", message });
  refuses(() => parseFormat("bf17"), /^unknown format "bf17": did you mean bf16\?/);
  refuses(() => parseFormat("e12m3"), /"e12m3" has 12 exponent bits: use 2 to 11$/);
  refuses(() => parseFormat("posit64"), /64 bits: use 3 to 32$/);
  refuses(() => parseFormat("q0.8"), /no sign bit/);
  refuses(() => parseFormat("log4.3", 1), /--log-bits 1 .* from 2 to 24$/);
  refuses(() => parseOutFormat("int8"), /use a float or a posit$/);
  refuses(() => parseOutFormat("mxfp8"), /use a float or a posit$/);
  refuses(() => checkOperandPair(parseFormat("mxfp4"), parseFormat("log4.3")), /only with itself/);
  refuses(() => checkOperandPair(parseFormat("log4.3"), parseFormat("bf16")), /only with itself/);
  for (const name of ["", "constructor", "e4m4fn", "int8.2", "posit8m1", "e4m3\n", "log4"]) {
    refuses(() => parseFormat(name), /^unknown format/);
  }
});
