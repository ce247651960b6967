export * from "./file.js";
export * from "./keywords.js";
export * from "./paths.js";
