import type { Nextpnr } from "../device.js";
import { jsonCell, onPins, xorTable } from "../yosys-json.js";

import { anchorCopy } from "./anchors.js";

export const ecp5Nextpnr: Nextpnr = {
  tool: "nextpnr-ecp5",
  flipFlop: (CLK, DI, Q) => jsonCell("TRELLIS_FF", { CLK, DI }, { Q }, { CEMUX: "1 " }),
  xor: (inputs, Z) =>
    jsonCell("LUT4", onPins([..."ABCD"], inputs), { Z }, { INIT: xorTable(inputs.length) }),
  anchorCopy,
  packedSites: { TRELLIS_COMB: 1 },
};
