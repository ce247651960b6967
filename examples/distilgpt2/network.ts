/** What the layers of distilgpt2's first transformer block see, worked out in doubles. */
import { readArray } from "../../ts-src/index.js";

export const weights = process.argv[2] ?? "model.safetensors";
/** The weight matrices, as in the paper: no biases, gains or attention masks. */
export const matrices = ["*.c_*.weight", "*.wte.weight", "*.wpe.weight"];

const [width, headWidth] = [768, 64];
/** "Hello, world!" */
const tokens = [15496, 11, 995, 0];

function tensor(name: string): Float32Array | Float64Array {
  const { content } = readArray(`${weights}:transformer.${name}`);
  if (content.kind !== "numbers") throw new Error(`${name} is quantized already`);
  return content.values;
}

const at = (xs: ArrayLike<number> | undefined, i: number) => xs?.[i] ?? NaN;
const total = (xs: number[]) => xs.reduce((sum, x) => sum + x, 0);

function normalised(rows: number[][], layer: string): number[][] {
  const [gain, bias] = [tensor(`${layer}.weight`), tensor(`${layer}.bias`)];
  return rows.map((xs) => {
    const centre = total(xs) / width;
    const spread = Math.sqrt(total(xs.map((x) => (x - centre) ** 2)) / width + 1e-5);
    return xs.map((x, i) => ((x - centre) / spread) * at(gain, i) + at(bias, i));
  });
}

/** GPT-2 stores a layer's weights as K×N. */
function linear(rows: number[][], layer: string): number[][] {
  const [weight, bias] = [tensor(`${layer}.weight`), tensor(`${layer}.bias`)];
  return rows.map((xs) =>
    Array.from(bias, (b, n) =>
      xs.reduce((sum, x, k) => sum + x * at(weight, k * bias.length + n), b),
    ),
  );
}

/** Each row holds a token's queries, keys and values. A token attends to those up to itself. */
function attention(rows: number[][]): number[][] {
  return rows.map((own, place) =>
    Array.from({ length: width / headWidth }, (_, head) => {
      const [seen, first] = [rows.slice(0, place + 1), head * headWidth];
      const query = own.slice(first, first + headWidth);
      const score = (row: number[]) => total(query.map((q, i) => q * at(row, width + first + i)));
      const shares = seen.map((row) => Math.exp(score(row) / Math.sqrt(headWidth)));
      const value = (i: number) =>
        shares.map((share, t) => share * at(seen[t], 2 * width + first + i));
      return query.map((_, i) => total(value(i)) / total(shares));
    }).flat(),
  );
}

const gelu = (x: number) =>
  (x / 2) * (1 + Math.tanh(Math.sqrt(2 / Math.PI) * (x + 0.044715 * x ** 3)));

const [words, places] = [tensor("wte.weight"), tensor("wpe.weight")];
const embedded = tokens.map((token, place) =>
  Array.from(
    { length: width },
    (_, i) => at(words, token * width + i) + at(places, place * width + i),
  ),
);

/** The input of h.0.attn.c_attn: each token's embedding plus its position's, normalised. */
export const attentionInput = normalised(embedded, "h.0.ln_1");

/** The input of h.0.mlp.c_proj, which has the network's longest sums. */
export function projectionInput(): number[][] {
  const attended = linear(attention(linear(attentionInput, "h.0.attn.c_attn")), "h.0.attn.c_proj");
  const stream = embedded.map((xs, t) => xs.map((x, i) => x + at(attended[t], i)));
  return linear(normalised(stream, "h.0.ln_2"), "h.0.mlp.c_fc").map((xs) => xs.map(gelu));
}
