export * from "./fabric.js";
export * from "./hard.js";
export * from "./magnitude.js";
export * from "./shift.js";
