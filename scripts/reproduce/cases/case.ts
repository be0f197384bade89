/** A model at given parameters, whose derivative is known exactly. */
export interface Case {
  readonly label: string;
  readonly model: object;
  readonly set: Readonly<Record<string, number | string>>;
  /** The parameter of the derivative. */
  readonly parameter: string;
  readonly derivative: number;
  /** The objective's exact value. */
  readonly mean: number;
  /** What a standard error is small beside, where the derivative itself is near 0. */
  readonly scale?: number;
}

/** The cases of a model whose one free parameter is `theta`. */
export function casesAlongTheta(
  model: object,
  rows: readonly (readonly [theta: number, mean: number, derivative: number])[],
): Case[] {
  return rows.map(([theta, mean, derivative]) => ({
    label: `θ = ${theta}`,
    model,
    set: { theta },
    parameter: "theta",
    mean,
    derivative,
  }));
}
