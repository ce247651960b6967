/** The part of WaveDrom that the pictures use. The package has no types. */
declare module "wavedrom" {
  const wavedrom: {
    renderAny(index: number, source: object, skin: unknown): unknown;
    waveSkin: unknown;
    onml: { stringify(tree: unknown): string };
  };
  export default wavedrom;
}
