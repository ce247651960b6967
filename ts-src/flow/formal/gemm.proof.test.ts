import { gemmBuses } from "./proofs.js";
import { proves } from "./testing/proves.js";

proves({ design: "gemm", format: "bf16", macs: 16 }, gemmBuses);
