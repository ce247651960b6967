/** The toolchain: installs pinned tools on first use, and runs them. */
export * from "./abc.js";
export * from "./cache.js";
export * from "./catalog.js";
export * from "./doctor.js";
export * from "./folders.js";
export * from "./keep.js";
export * from "./options.js";
export * from "./process.js";
export * from "./run.js";
export * from "./toolsets.js";
