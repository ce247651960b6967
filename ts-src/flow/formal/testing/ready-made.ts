/** The requests of the cores in hdl/cores. A test holds these lists to that folder. */
const onEachTarget = (requests: { format: string; lanes?: number }[]) =>
  requests.flatMap((request) =>
    ["generic", "xcup", "ecp5", "ice40"].map((target) => ({ ...request, target })),
  );

export const scalarCores = onEachTarget(
  ["e4m3", "e5m2", "log4.3", "bf16"].map((format) => ({ format })),
);
export const blockCores = onEachTarget(["mxfp4", "mxfp8"].map((format) => ({ format, lanes: 8 })));
