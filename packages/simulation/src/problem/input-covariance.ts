import { suggestName } from "../nearest-name.ts";
import { isRecord, showValue } from "../show-value.ts";
import { refuseModel } from "./check-fields.ts";
import type { ReadParameter } from "./read-parameter.ts";

/** Lets through a covariance or a standard error that was copied with three or four digits. */
const ROUNDING = 0.01;

/** The covariance matrix of the inputs. `declared` holds the model's own declarations, before any override. */
export function inputCovariance(
  covariance: unknown,
  declared: readonly ReadParameter[],
  inputs: readonly ReadParameter[],
): number[][] {
  const correlations = readCorrelations(covariance ?? {}, declared);
  const matrix = inputs.map(({ name: row }) =>
    inputs.map(({ name: column }) => (row === column ? 1 : (correlations.get(pairOf(row, column)) ?? 0))),
  );
  if (!isSemidefinite(matrix)) {
    refuseModel(`The model's "covariance" is impossible: some mix of the inputs would have a negative variance.`);
  }
  return matrix.map((row, i) => row.map((correlation, j) => correlation * inputs[i]!.stderr! * inputs[j]!.stderr!));
}

const pairOf = (a: string, b: string): string => JSON.stringify([a, b].sort());

function readCorrelations(covariance: unknown, declared: readonly ReadParameter[]): Map<string, number> {
  const inputs = declared.filter(({ stderr }) => stderr !== undefined);
  const stderrOf = (name: string): number =>
    inputs.find((input) => input.name === name)?.stderr ??
    refuseModel(
      `The model's "covariance" names "${name}", which is not an input { value, stderr }. ` +
        suggestName(
          name,
          inputs.map((input) => input.name),
        ),
    );
  const correlations = new Map<string, number>();
  for (const [row, entries] of Object.entries(recordAt("covariance", covariance))) {
    const rowStderr = stderrOf(row);
    for (const [column, value] of Object.entries(recordAt(`covariance.${row}`, entries))) {
      const place = `The model's "covariance.${row}.${column}" is ${showValue(value)}`;
      const largest = rowStderr * stderrOf(column);
      if (typeof value !== "number" || !Number.isFinite(value)) refuseModel(`${place}, but must be a finite number.`);
      if (row === column && Math.abs(value - largest) > 2 * ROUNDING * largest) {
        refuseModel(`${place}, but must be the square of that input's "stderr", ${largest}.`);
      }
      if (row === column) continue;
      if (Math.abs(value) > (1 + ROUNDING) * largest) {
        refuseModel(`${place}, but cannot exceed the product of the two standard errors, ${largest}, in size.`);
      }
      const correlation = largest > 0 ? Math.max(-1, Math.min(1, value / largest)) : 0;
      if (Math.abs(correlation - (correlations.get(pairOf(row, column)) ?? correlation)) > ROUNDING) {
        refuseModel(`${place}, which differs from "covariance.${column}.${row}".`);
      }
      correlations.set(pairOf(row, column), correlation);
    }
  }
  return correlations;
}

function recordAt(place: string, value: unknown): Readonly<Record<string, unknown>> {
  if (isRecord(value)) return value;
  return refuseModel(`The model's "${place}" must be a record with the inputs' names, but it is ${showValue(value)}.`);
}

/** By elimination: every pivot must be positive, once the diagonal has been raised by a rounding error. */
function isSemidefinite(correlations: readonly (readonly number[])[]): boolean {
  const rows = correlations.map((row, i) => row.with(i, 1 + 1e-6));
  return rows.every((pivotRow, k) => {
    for (const row of rows.slice(k + 1)) {
      const factor = row[k]! / pivotRow[k]!;
      for (let j = k; j < row.length; j++) row[j]! -= factor * pivotRow[j]!;
    }
    return pivotRow[k]! > 0;
  });
}
