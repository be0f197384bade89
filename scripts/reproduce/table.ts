import type { Estimate } from "monro";

/** One number of a paper: as printed, exactly, and as monro measures it. */
export interface Line {
  readonly row: string;
  readonly estimator: string;
  readonly printed?: string | number | undefined;
  readonly exact: number;
  /** The standard error of an "exact" value that was itself simulated. */
  readonly exactError?: number | undefined;
  /** A mean of squares, whose sample error comes out low whenever its value does. It is judged by its relative error. */
  readonly meanSquare?: boolean;
  /** What a standard error is small beside. By default, the exact value. */
  readonly scale?: number | undefined;
  /** How far off the measurement may be. By default, 4 standard errors. */
  readonly tolerance?: number;
  /** At effort 1 it takes about as many samples as the paper did. */
  measure(effort: number): Promise<Pick<Estimate, "value" | "stderr">>;
}

export interface Table {
  readonly title: string;
  readonly lines: readonly Line[];
}

export interface MeasuredLine extends Line, Pick<Estimate, "value" | "stderr"> {
  readonly agrees: boolean;
}

/** The exact values have nine digits. */
const ROUNDING = 1e-8;

export async function measureTable({ lines }: Table, effort: number): Promise<MeasuredLine[]> {
  const measured: MeasuredLine[] = [];
  for (const line of lines) {
    const { value, stderr } = await line.measure(effort);
    const error = Math.hypot(stderr * (line.meanSquare ? Math.max(1, line.exact / value) : 1), line.exactError ?? 0);
    const tolerance = line.tolerance ?? 4 * error + ROUNDING * Math.abs(line.exact);
    measured.push({
      ...line,
      value,
      stderr,
      agrees: Number.isFinite(tolerance) && Math.abs(value - line.exact) <= tolerance,
    });
  }
  return measured;
}
