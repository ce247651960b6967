export * from "./bank.js";
export { SUM_PRODUCTS } from "./costs.js";
export * from "./plan.js";
export * from "./tuning.js";
