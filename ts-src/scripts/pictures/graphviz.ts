/** Block diagrams, laid out by Graphviz in one style. */
import { Graphviz } from "@hpcc-js/wasm-graphviz";

const font = 'fontname="Helvetica,Arial,sans-serif"';

const style = `
  graph [${font}, fontsize=12, bgcolor=white, pad=0.2, ranksep=0.3, style=rounded, color="#8b94a3"]
  node [${font}, fontsize=12, shape=box, style="rounded,filled", fillcolor="#e4edfb", color="#48566b"]
  edge [${font}, fontsize=10, color="#48566b", arrowsize=0.7]
`;

export async function drawGraph(dot: string): Promise<string> {
  const svg = (await Graphviz.load()).dot(dot.replace("{", `{${style}`));
  // The reader's font may be wider than the Helvetica that the boxes were sized for.
  return svg
    .slice(svg.indexOf("<svg"))
    .replace(/(?<=font-size=")[\d.]+/g, (size) => (0.9 * Number(size)).toFixed(1));
}
