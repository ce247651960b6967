export { blockBits } from "./bursts.js";
export { driverSources } from "./driver.js";
export type { GemmFacts } from "./facts.js";
export { buildGemm } from "./gemm.js";
export { gemmPortNames } from "./ports.js";
export { controlBits, FLAGS_LOW, registerMap, statusBits } from "./register-map.js";
export {
  bufferKibFor,
  bytesOf as elementBytes,
  formatsOf,
  guardBitsFor,
  LARGEST_SIZE,
  wordShift,
} from "./sizes.js";
