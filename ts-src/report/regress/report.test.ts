import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, test } from "vitest";
import { DOMParser } from "linkedom";
import { mixedReport } from "../../measure/testing/figures.js";
import { temporaryFolder } from "../../support/testing/temporary.js";
import { writeReport } from "./files.js";
import { regressText } from "./text.js";

const hostile = `a|b &amp; "c" </script><img src=x onerror="throw 1">`;
const report = mixedReport(hostile);
const folder = temporaryFolder();
const fileText = (name: string) => readFileSync(join(folder, name), "utf8");

beforeAll(() => writeReport(report, folder));

test("the terminal names the design, the metric, and old → new", () => {
  const text = regressText(report);
  assert.ok(text.includes(`regressed: ${hostile}: luts 100 → 1200 (+1100.0%, tolerance 2%)`));
  assert.match(text, /^improved: faster: fmax_mhz 200 → 260/m);
  assert.match(text, /^no baseline: untimed/m);
  assert.match(text, /Tool versions changed.*yosys 0.71 → 0.72/);
  assert.match(text, /200\.0†/);
  assert.match(text, /Failed: 1 failed, 1 regressed, 1 with no baseline, 1 improved, 2 ok$/);
});

test("a design whose first baseline was just recorded is called new", () => {
  const text = regressText({ ...report, updated: true });
  assert.match(text, /untimed .*│ new +│$/m);
  assert.doesNotMatch(text, /no baseline/);
});

test("JUnit has a case for each design, and Markdown keeps its columns", () => {
  const xml = new DOMParser().parseFromString(fileText("junit.xml"), "text/xml");
  assert.equal(xml.querySelectorAll("testcase").length, 6);
  assert.equal(xml.querySelectorAll("failure").length, 2);
  assert.match(fileText("junit.xml"), /tests="6" failures="2" errors="1"/);
  assert.match(fileText("junit.xml"), /name="a\|b &amp;amp; &quot;c&quot; &lt;\/script&gt;/);
  const rows = fileText("report.md")
    .split("\n")
    .filter((line) => line.startsWith("|"));
  assert.deepEqual(new Set(rows.map((row) => row.split(/(?<!\\)\|/).length)), new Set([12]));
  assert.doesNotMatch(fileText("report.md"), /(?<!\\)<img/);
});
