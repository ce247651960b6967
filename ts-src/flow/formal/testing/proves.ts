import assert from "node:assert/strict";
import { test } from "vitest";
import { commandOf, type DesignOptions } from "../../../designs/index.js";
import { must } from "../../../support/index.js";
import type { Proof } from "../proofs.js";
import { problemsOf, type Claim } from "../solve.js";
import { subjectOf, withStuck, type Subject } from "../subject.js";

async function faultyClaims(subject: Subject, proof: Proof): Promise<Claim[]> {
  const faulty: Claim[] = [];
  for (const { net, value, breaks } of proof.faults(subject)) {
    let found: Claim | undefined;
    for (found of await proof.claims(withStuck(subject, net, value)))
      if (breaks.test(found.about)) break;
    assert.match(must(found).about, breaks);
    faulty.push(must(found));
  }
  return faulty;
}

/** For each proof, a test that its claims hold, its covers are reached, and its faults break it. */
export function proves(options: DesignOptions, ...proofs: Proof[]): void {
  let subject: Promise<Subject> | undefined;
  const request = commandOf({ design: "mac", ...options }).replace(/^exmac generate /, "");
  for (const proof of proofs) {
    test(`${request}: ${proof.name}`, async () => {
      const design = await (subject ??= subjectOf(options));
      if (proof === proofs.at(-1)) subject = undefined;
      const [claims, faulty] = [
        [...(await proof.claims(design))],
        await faultyClaims(design, proof),
      ];
      assert.ok(claims.length > 0 && faulty.length > 0);
      assert.equal((await problemsOf(claims, faulty)).join("\n\n"), "");
    });
  }
}
