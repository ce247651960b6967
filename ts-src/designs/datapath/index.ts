export * from "./beats.js";
export * from "./datapath.js";
export * from "./hierarchy.js";
export * from "./layout.js";
export * from "./multiply/index.js";
export * from "./term.js";
