export * from "./axis.js";
export { wholeBytes } from "./sender.js";
