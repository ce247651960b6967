import { littleEndianBytes } from "../binary/elements.js";

export type GgufEntry = [type: number, shape: number[], bytes: ArrayLike<number>];

const uint32 = (...numbers: number[]) => littleEndianBytes(Uint32Array.from(numbers));
const uint64 = (...numbers: number[]) => littleEndianBytes(BigUint64Array.from(numbers, BigInt));
const text = (name: string) => Buffer.concat([uint64(name.length), Buffer.from(name)]);
const aligned = (bytes: Uint8Array) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 31)]);

/** A GGUF file with one array of strings for its metadata. Nothing follows its last element. */
export function ggufOf(tensors: Record<string, GgufEntry>, key = "tokens"): Buffer {
  let data = Buffer.alloc(0);
  const list = Object.entries(tensors).flatMap(([name, [type, shape, bytes]]) => {
    const before = aligned(data);
    data = Buffer.concat([before, Uint8Array.from(bytes)]);
    const axes = [uint32(shape.length), uint64(...shape.toReversed())];
    return [text(name), ...axes, uint32(type), uint64(before.length)];
  });
  const start = [Buffer.from("GGUF"), uint32(3), uint64(Object.keys(tensors).length, 1)];
  const metadata = [text(key), uint32(9, 8), uint64(2), text("a"), text("bc")];
  return Buffer.concat([aligned(Buffer.concat([...start, ...metadata, ...list])), data]);
}
