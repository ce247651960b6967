export * from "./mutate.js";
