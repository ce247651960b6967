export * from "./bench.js";
export * from "./inject-fault.js";
export * from "./report.js";
export * from "./run-beats.js";
export * from "./run-jobs.js";
export * from "./simulate.js";
export * from "./simulators.js";
export * from "./sources.js";
