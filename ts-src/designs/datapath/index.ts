export * from "./beats.js";
export * from "./datapath.js";
export type { Operand } from "./decode/index.js";
export * from "./hierarchy.js";
export * from "./layout.js";
export * from "./multiply/index.js";
export * from "./term.js";
export * from "./tree/index.js";
