import { delimiter } from "node:path";
import { temporaryFolder } from "../../support/testing/temporary.js";
import type { ToolName } from "../tools/catalog.js";
import { writeLaunchers } from "../tools/run.js";

/** A PATH with pinned tools under their usual names, as on a machine with the OSS CAD Suite. */
export async function linkTools(
  names: ToolName[],
  rest = process.env.PATH,
): Promise<{ PATH: string }> {
  const folder = temporaryFolder();
  await writeLaunchers(names, folder);
  return { PATH: `${folder}${delimiter}${rest}` };
}
