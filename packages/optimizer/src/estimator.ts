import type { Observable } from "rxjs";

/** Parameters by name: a number, or an array for a vector. */
export type Theta = Readonly<Record<string, number | readonly number[]>>;

/** The least and greatest value of a parameter: one number for all of a vector, or one for each element. */
export interface Range {
  /** Included, and −∞ unless given. */
  readonly min?: number | readonly number[];
  /** Included, and ∞ unless given. */
  readonly max?: number | readonly number[];
}

/** Where parameters may go, and which way is better. */
export interface Domain {
  /** By parameter. One that is left out is unbounded. */
  readonly bounds: Readonly<Record<string, Range>>;
  /** Whether the objective is to fall or to rise. */
  readonly goal: "minimize" | "maximize";
  /** The fixed total of a vector's elements. */
  readonly sums?: Readonly<Record<string, number>>;
  /** Functions of the parameters, each to be kept at most 0. An asynchronous model gives them later. */
  readonly constraints?: Constraints | Promise<Constraints>;
}

export type Constraints = Readonly<Record<string, (theta: Theta) => number>>;

/** What an estimator says about one theta. */
export interface GradientRecord {
  /** An estimate of the objective's gradient, in the shape of theta. */
  readonly gradient: Theta;
}

/** An RxJS operator that gives one gradient for each theta, at once or later. */
export interface Estimator<Parameters extends Theta = Theta, Output extends GradientRecord = GradientRecord> {
  /** Gives one record for each theta, in order. */
  (thetas: Observable<Parameters>): Observable<Output>;
  /** What the driver assumes unless it is told otherwise. */
  readonly domain?: Domain;
}
