export * from "./bank.js";
export * from "./plan.js";
export * from "./tuning.js";
