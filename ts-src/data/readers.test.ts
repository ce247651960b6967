/** Every reader, on random matrices that are written here: whole, and then damaged. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "vitest";
import { UsageError } from "../support/errors.js";
import { chunks, range } from "../support/lists.js";
import { sizeOf } from "./array.js";
import { readArray, type ArrayOptions } from "./read.js";
import { checkpointOf, matOf, npyOf, saved, zipOf } from "./testing/files.js";
import { ggufOf } from "./testing/gguf.js";

type Matrix = number[][];
const sizes = (m: Matrix) => [m.length, m[0]?.length ?? 0];
const byColumns = (m: Matrix) =>
  range(m[0]?.length ?? 0).flatMap((c) => m.map((row) => row[c] ?? 0));
const lines = (m: Matrix, line: (row: number[], i: number) => string) =>
  `${m.map(line).join("\n")}\n`;
const digits = (radix: number, width: number) => (x: number) =>
  (x & 255).toString(radix).padStart(width, "0");
const [hex, binary] = [digits(16, 2), digits(2, 8)];
const npy = (m: Matrix, descr = "|i1") => npyOf(descr, sizes(m), Uint8Array.from(m.flat()));
const names = (m: Matrix) => (m[0] ?? []).map((_, c) => `V${c + 1}`);

interface Writer {
  write(matrix: Matrix): string | Uint8Array;
  options?: ArrayOptions;
  /** The file keeps no shape. */
  flat?: boolean;
  /** The file shows that it is cut short. */
  closed?: boolean;
  part?: string;
}

const writers: Record<string, Writer> = {
  "a.coe": {
    write: (m) =>
      `memory_initialization_radix=16;\nmemory_initialization_vector=\n${m.flat().map(hex).join(",\n")};`,
    flat: true,
    closed: true,
  },
  "a.mif": {
    write: (m) =>
      `DEPTH=${m.flat().length};\nWIDTH=8;\nDATA_RADIX=DEC;\nCONTENT BEGIN\n${lines(m, (row, i) => `${hex(i * row.length)} : ${row.join(" ")};`)}END`,
    flat: true,
    closed: true,
  },
  "a.mem": { write: (m) => `/* w */ @80\n${lines(m, (row) => row.map(binary).join(" "))}` },
  "codes.csv": {
    write: (m) => lines(m, (row) => row.map((x) => `0x${hex(x)}`).join(",")),
    options: { codes: true, skipColumns: 0 },
  },
  "a.bin": { write: (m) => Uint8Array.from(m.flat()), options: { codes: true }, flat: true },
  "void.npy": { write: (m) => npy(m, "<V1"), closed: true },
  "a.npz": { write: (m) => zipOf({ "w.npy": npy(m) }), closed: true },
  "stored.npz": { write: (m) => zipOf({ "w.npy": npy(m) }, false), closed: true },
  "a.mat": { write: (m) => matOf("w", sizes(m), byColumns(m), true), closed: true },
  "v6.mat": { write: (m) => matOf("w", sizes(m), byColumns(m), false), closed: true },
  "a.safetensors": {
    write: (m) =>
      checkpointOf({
        w: ["I8", sizes(m), m.flat()],
        w_scale: ["F32", [m.length, 1], m.map(() => 2)],
      }),
    options: { scales: true },
    part: ":w",
    closed: true,
  },
  "a.gguf": { write: (m) => ggufOf({ w: [24, sizes(m), m.flat()] }), closed: true },
  "a.index.json": {
    write(m) {
      saved("shard.safetensors", checkpointOf({ w: ["I8", sizes(m), m.flat()] }));
      return '{"weight_map": {"w": "shard.safetensors"}}';
    },
    closed: true,
  },
  "a.json": { write: (m) => JSON.stringify(m), closed: true },
  "pandas.csv": {
    write: (m) => `Unnamed: 0,${names(m).join()}\n${lines(m, (row, i) => [i, ...row].join())}`,
  },
  "r-table.txt": {
    write: (m) =>
      `"${names(m).join('" "')}"\n${lines(m, (row, i) => `"${i + 1}" ${row.join(" ")}`)}`,
  },
  "r-print.txt": {
    write: (m) =>
      `  ${names(m)
        .map((_, c) => `[,${c + 1}]`)
        .join(" ")}\n${lines(m, (row, i) => `[${i + 1},] ${row.join(" ")}`)}`,
  },
  "numpy.txt": {
    write: (m) => `[${m.map((row) => `[${row.join(". ")}.]`).join("\n ")}]`,
    closed: true,
  },
  "a.h": { write: (m) => `int w[][9] = {\n${lines(m, (row) => `{${row.join(", ")}},`)}};` },
  "matlab.txt": {
    write: (m) =>
      `w =\n${chunks(range(m[0]?.length ?? 0), 2)
        .map(
          ([first = 0, last = first]) =>
            `Columns ${first + 1} through ${last + 1}\n${lines(m, (row) => row.slice(first, last + 1).join(" "))}`,
        )
        .join("")}`,
  },
  "octave.txt": {
    write: (m) =>
      `# name: w\n# type: int8 matrix\n# ndims: 2\n ${sizes(m).join(" ")}\n ${byColumns(m).join("\n ")}\n`,
  },
  "a.mtx": {
    write: (m) =>
      `%%MatrixMarket matrix coordinate integer general\n${sizes(m).join(" ")} ${m.flat().length}\n${lines(m, (row, r) => row.map((x, c) => `${r + 1} ${c + 1} ${x}`).join("\n"))}`,
  },
};

const side = fc.integer({ min: 1, max: 5 });
const matrices = fc.tuple(side, side).chain(([rows, columns]) => {
  const row = fc.array(fc.integer({ min: -128, max: 127 }), {
    minLength: columns,
    maxLength: columns,
  });
  return fc.array(row, { minLength: rows, maxLength: rows });
});
const edits = fc.array(
  fc.record({
    at: fc.nat(),
    remove: fc.nat(3),
    insert: fc.array(
      fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\n\n 09f.,;:=@[]{}%#-"'))),
      { maxLength: 3 },
    ),
  }),
  { minLength: 1, maxLength: 3 },
);

for (const [name, { write, options, flat, closed, part = "" }] of Object.entries(writers)) {
  const read = (content: string | Uint8Array) => {
    const { shape, content: held } = readArray(saved(name, content) + part, {
      format: "int8",
      ...options,
    });
    const values =
      held.kind === "codes"
        ? Array.from(held.codes, (code) => Number(BigInt.asIntN(8, code)))
        : [...held.values];
    assert.equal(values.length, sizeOf(shape));
    return { shape, values };
  };

  test(`${name} reads back as it was written`, () => {
    fc.assert(
      fc.property(matrices, (m) => {
        assert.deepEqual(read(write(m)), {
          shape: flat ? [m.flat().length] : sizes(m),
          values: m.flat(),
        });
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  test(`${name}, damaged, gives a whole array or a refusal of one line`, () => {
    fc.assert(
      fc.property(matrices, edits, (m, changes) => {
        const whole = Buffer.from(write(m));
        const bytes = [...whole];
        for (const { at, remove, insert } of changes)
          bytes.splice(at % bytes.length, remove, ...insert);
        try {
          const { values } = read(Uint8Array.from(bytes));
          // An archive has a checksum.
          if (name.endsWith(".npz")) assert.deepEqual(values, m.flat());
        } catch (error) {
          if (!(error instanceof UsageError) || /\n|undefined(?!:)/.test(error.message))
            throw error;
        }
        const cut = whole.subarray(0, Math.max((changes[0]?.at ?? 0) % whole.length, 3));
        if (closed) assert.throws(() => read(cut), UsageError);
      }),
      { seed: 1, numRuns: 60 },
    );
  });
}

test("a MAT-file whose size and data disagree is refused", () => {
  for (const compressed of [false, true]) {
    const file = (shape: number[]) => saved("a.mat", matOf("w", shape, [1, 2, 3], compressed));
    assert.throws(() => readArray(file([2, 2])), /damaged/);
    assert.throws(() => readArray(file([2 ** 15, 2 ** 15])), /more than the limit/);
  }
});
