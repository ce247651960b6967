export * from "./decode.js";
export * from "./operand.js";
export * from "./scale.js";
