export * from "./asic/index.js";
export * from "./bench/index.js";
export * from "./explore.js";
export * from "./fill.js";
export * from "./job.js";
export * from "./mutate/index.js";
export * from "./regress/index.js";
export * from "./run.js";
