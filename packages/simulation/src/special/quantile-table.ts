import { cdfSlope, type LogScaleLaw, logScaleBeta, logScaleGamma } from "./log-scale-law.ts";
import { evaluate } from "./power-series.ts";
import { QuantileCell } from "./quantile-cell.ts";

/** Each halving of the tail probability is cut into this many cells. */
const CELLS = 16;
/** Tails below 2⁻³¹ are too rare to tabulate. */
const HALVINGS = 31;
const MOST_TABLES = 256;

/**
 * The quantiles of one gamma or beta law on its log scale. Cells are built as they are needed, and each depends on
 * nothing but the law and its own place, so no value depends on what was drawn before.
 */
export class QuantileTable {
  readonly law: LogScaleLaw;
  private readonly cells: (QuantileCell | undefined)[] = [];
  /** Where in its cell the latest uniform lies, from −1 to 1. */
  private offset = 0.5;

  constructor(law: LogScaleLaw) {
    this.law = law;
  }

  quantile(uniform: number): number {
    const cell = this.locate(uniform);
    return cell ? evaluate(cell.y, this.offset) : this.law.solve(Math.min(uniform, 1 - uniform), uniform > 0.5);
  }

  /** ∂ quantile / ∂ shape, for shape 0 (a) or 1 (b). */
  slope(uniform: number, shape: number): number {
    const cell = this.locate(uniform);
    if (cell) return evaluate(cell.slope(shape), this.offset);
    const y = this.quantile(uniform);
    return -cdfSlope(this.law, y, uniform > 0.5, shape) * Math.exp(-this.law.logDensity(y));
  }

  private locate(uniform: number): QuantileCell | undefined {
    const tail = Math.min(uniform, 1 - uniform);
    const upper = uniform > 0.5;
    const halvings = Math.clz32(tail * 2 ** 32);
    if (halvings >= HALVINGS) return undefined;
    const cellsPerUnit = 2 * CELLS * (1 << halvings);
    const place = Math.floor(tail * cellsPerUnit);
    this.offset = (upper ? -2 : 2) * (tail * cellsPerUnit - place - 0.5);
    const index = 2 * (halvings * CELLS + place - CELLS) + (upper ? 1 : 0);
    this.cells[index] ??= new QuantileCell(this.law, (place + 0.5) / cellsPerUnit, upper, 0.5 / cellsPerUnit);
    const cell = this.cells[index];
    return cell.converges ? cell : undefined;
  }
}

/** Keeps the tables of the shapes that were used lately. */
function tablesOf(lawOf: (a: number, b: number) => LogScaleLaw): (a: number, b: number) => QuantileTable {
  const byFirstShape = new Map<number, Map<number, QuantileTable>>();
  let count = 0;
  let latest: QuantileTable | undefined;
  return (a, b) => {
    if (latest?.law.a === a && latest.law.b === b) return latest;
    latest = byFirstShape.get(a)?.get(b);
    if (latest) return latest;
    if (++count % MOST_TABLES === 0) byFirstShape.clear();
    latest = new QuantileTable(lawOf(a, b));
    byFirstShape.set(a, (byFirstShape.get(a) ?? new Map()).set(b, latest));
    return latest;
  };
}

const gammaTables = tablesOf(logScaleGamma);

export const gammaTable = (shape: number): QuantileTable => gammaTables(shape, 1);
export const betaTable = tablesOf(logScaleBeta);
