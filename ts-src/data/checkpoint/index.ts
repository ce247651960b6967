export { stemOf } from "./names.js";
export * from "./shards.js";
export * from "./tensor.js";
export * from "./weights.js";
