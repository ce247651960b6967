/** Gives a run of vitest its own TMPDIR, as workers are ended before they can remove their folders. */
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onExit } from "signal-exit";
import type { TestProject } from "vitest/node";

export function setup(project: TestProject): void {
  const root = (process.env.TMPDIR = mkdtempSync(join(tmpdir(), "exmac-tests-")));
  onExit(() => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
  // In watch mode, the designs that the last run shared are of the sources before the change.
  project.onTestsRerun(() => {
    for (const name of readdirSync(root)) if (name.startsWith("design-")) rmSync(join(root, name));
  });
}
