export * from "./axis.js";
