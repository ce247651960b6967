export * from "./approximate.js";
export * from "./chunks.js";
export type { Encoded, Load } from "./encode.js";
export * from "./normalize.js";
export * from "./round-float.js";
export * from "./round-posit.js";
export * from "./so-far.js";
export * from "./sum-class.js";
export * from "./window.js";
