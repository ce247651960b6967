export { driverSources } from "./driver.js";
export type { GemmFacts } from "./facts.js";
export { buildGemm } from "./gemm.js";
export { gemmPortNames } from "./ports.js";
export { controlBits, FLAGS_LOW, registerMap, statusBits } from "./register-map.js";
export { bufferKibFor, bytesOf as elementBytes, guardBitsFor, LARGEST_SIZE } from "./sizes.js";
