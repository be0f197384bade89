import { type Content, html, type Markup } from "./markup.ts";

export interface Bar {
  /** Whose it is, such as `Today`. */
  readonly name: string;
  readonly value: number;
  /** The value in words. */
  readonly text: string;
  /** Whether it is the one to look at. */
  readonly isMain: boolean;
}

/** Bars on one scale, under a label. */
export interface BarGroup {
  readonly label: string;
  readonly bars: readonly Bar[];
  /** Where a dashed line crosses them. */
  readonly mark?: number | undefined;
  /** What the scale must reach, such as 1 for a share. */
  readonly reach?: readonly number[];
}

/** Keeps a mark off the end of its track. */
const MARK_ROOM = 1.08;

function group({ label, bars, mark, reach = [] }: BarGroup): Markup {
  const known = [0, MARK_ROOM * (mark ?? 0), ...reach, ...bars.map(({ value }) => value)].filter(Number.isFinite);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const percent = (length: number): string => `${((100 * length) / (high - low || 1)).toFixed(1)}%`;
  const line = mark !== undefined && html`<b style="left:${percent(mark - low)}"></b>`;
  const rows = bars.map(({ name, value, text, isMain }) => {
    const place = `left:${percent(Math.min(value, 0) - low)};width:${percent(Math.abs(value))}`;
    const bar = Number.isFinite(value) && html`<i class="${isMain ? "main" : ""}" style="${place}"></i>`;
    return html`<span>${name}</span><span class="track">${bar}${line}</span><span>${text}</span>`;
  });
  return html`<p>${label}</p>${rows}`;
}

/** Drawn with boxes and not as a plot, so that long labels wrap on a phone. */
export function barsFigure(title: string, caption: string, groups: readonly BarGroup[]): Content {
  return (
    groups.length > 0 &&
    html`<figure><h3>${title}</h3><div class="bars">${groups.map(group)}</div><figcaption>${caption}</figcaption></figure>`
  );
}
