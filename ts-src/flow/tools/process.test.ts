import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "vitest";
import { setTimeout as sleep } from "node:timers/promises";
import { exmacArguments } from "../../cli/testing/exmac.js";
import { fakeProgram, temporaryFolder } from "../../support/testing/temporary.js";
import { errorLine, runProcess, TimeoutError } from "./process.js";

/** A script whose grandchild appends to `beats` for as long as it lives. */
const beating = (beats) => `(while :; do echo >> "${beats}"; sleep 0.05; done) & wait`;

async function assertStopped(beats) {
  await sleep(500);
  const before = readFileSync(beats, "utf8");
  await sleep(400);
  assert.equal(readFileSync(beats, "utf8"), before, "a child is still running");
}

test("arguments reach the program as text", async () => {
  const args = ["a b", "$(id)", "`id`", '"', "*", "", "; exit 1"];
  const { stdout } = await runProcess("printf", ["%s\\n", ...args]);
  assert.deepEqual(stdout.split("\n").slice(0, -1), args);
});

test("a failure gives the tool's own error line and the log's path", async () => {
  const log = join(temporaryFolder(), "new", "tool.log");
  const script = "echo working; echo 'ERROR: no such pin' >&2; echo '1 error' >&2; exit 3";
  await assert.rejects(runProcess("sh", ["-c", script], { label: "placer", log }), {
    message: `placer failed: ERROR: no such pin (log: ${log})`,
  });
  assert.match(readFileSync(log, "utf8"), /working/);
  assert.equal((await runProcess("sh", ["-c", script], { allowFailure: true })).status, 3);
  await assert.rejects(runProcess("no-such-program", []), /no-such-program was not found/);
});

test("without an error line, the last words stand for it", () => {
  assert.equal(errorLine("Traceback\n  File x\nValueError: bad\n\n"), "ValueError: bad");
  assert.equal(errorLine(""), "it printed nothing");
});

test.concurrent("a time-out and an abort each end the whole tree of children", async () => {
  const [first, second] = ["a", "b"].map((name) => join(temporaryFolder(), name));
  await Promise.all([
    assert.rejects(runProcess("sh", ["-c", beating(first)], { timeoutSeconds: 1 }), TimeoutError),
    assert.rejects(
      runProcess("sh", ["-c", beating(second)], { signal: AbortSignal.timeout(1000) }),
    ),
  ]);
  await Promise.all([first, second].map(assertStopped));
});

for (const signal of ["SIGINT", "SIGKILL"]) {
  test.concurrent(`${signal} during exmac synth leaves no child and no report`, async () => {
    const folder = temporaryFolder();
    const beats = join(folder, "beats");
    fakeProgram(folder, "yosys", `[ "$1" = --version ] && exec echo Yosys 9.9\n${beating(beats)}`);
    const args = ["synth", "acc", "--no-pnr", "--tools", "system", "-o", folder];
    const child = spawn(process.execPath, [...exmacArguments, ...args], {
      env: { ...process.env, PATH: `${folder}:${process.env.PATH}`, EXMAC_CACHE: folder },
      stdio: "ignore",
    });
    const ended = once(child, "exit");
    while (!existsSync(beats) && child.exitCode === null) await sleep(50);
    child.kill(signal);
    assert.deepEqual(await ended, [null, signal]);
    await assertStopped(beats);
    assert.ok(!existsSync(join(folder, "report.json")));
  });
}
