/** How a number is shown in text and reports. It changes no result. */
export interface Label {
  /** The words that stand in place of its name. */
  readonly label?: string;
  /** Such as `"min"` or `"$ a day"`. `"%"` marks a share, so that 0.92 is shown as 92%. */
  readonly unit?: string;
}

/** Labels by name, as results carry them. */
export type Labels = Readonly<Record<string, Label | undefined>>;

/** A name, or that of a part of it, such as `rates[2]` and `north.wait`. */
type WithParts<Name extends string> = Name | `${Name}[${number}]${string}` | `${Name}.${string}`;

/** What the numbers of a result, or of the constraints, are called. */
type NamesIn<Nest> = Nest extends number
  ? "result"
  : Nest extends ArrayLike<unknown>
    ? `[${number}]${string}`
    : WithParts<keyof Nest & string>;

/** The names that a model may label. Constraints of an unknown type add none, or every name would pass. */
export type LabelName<Declared, Returned, Limits> =
  | "objective"
  | WithParts<keyof Declared & string>
  | NamesIn<Returned>
  | (string extends keyof Limits ? never : NamesIn<Limits>);
