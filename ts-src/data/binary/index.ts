export * from "./elements.js";
export * from "./gguf.js";
export * from "./mat.js";
export * from "./npy.js";
export * from "./npz.js";
export * from "./raw.js";
export * from "./safetensors.js";
