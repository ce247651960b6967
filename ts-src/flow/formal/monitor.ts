/** A module of hdl/formal that watches a design: its inputs, and its assertions and covers. */
import { must } from "../../support/index.js";
import { wireOf, type Circuit, type Net } from "./circuit.js";
import { FALSE, type Bit, type Word } from "./gates.js";
import type { Trace } from "./trace.js";

/** The bit on each net of the monitor's inputs. */
export function inputBits(circuit: Circuit, wordOf: (name: string) => Word): Map<Net, Bit> {
  return new Map(
    circuit.inputs.flatMap((name) => {
      const word = name === "clk" ? [] : wordOf(name);
      return wireOf(circuit, name).map((net, place) => [net, word[place] ?? FALSE] as const);
    }),
  );
}

/** By their labels: whether each assertion or assumption holds on a clock, or each cover is met. */
export function checksOf(
  circuit: Circuit,
  trace: Trace,
  type: "$assert" | "$assume" | "$cover",
  clock = 0,
): Map<string, Bit> {
  const { gates } = trace;
  const cells = circuit.cells.filter((cell) => cell.type === type);
  return new Map(
    cells.map(({ name, pins }) => {
      const [test = FALSE, enable = FALSE] = trace.nets([...must(pins.A), ...must(pins.EN)], clock);
      return [name, type === "$cover" ? gates.and(enable, test) : gates.implies(enable, test)];
    }),
  );
}
