export * from "./term.js";
