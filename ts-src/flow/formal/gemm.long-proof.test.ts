/** A row of a tile may be less than a bus word, or several. */
import { gemmBuses } from "./proofs.js";
import { proves } from "./testing/proves.js";

proves({ design: "gemm", format: "e4m3", macs: 16, out: "bf16", busBits: 256 }, gemmBuses);
