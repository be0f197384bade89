import { inert } from "../text/layout.ts";

/** Text that is known to be HTML. Any other text is escaped on its way into a page. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | false | null | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (!content) return "";
  if (content instanceof Markup) return content.source;
  if (typeof content === "string") return inert(content).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return content.map(sourceOf).join("");
}

/** A template of HTML, in which every inserted string stays text. */
export function html(parts: TemplateStringsArray, ...inserted: Content[]): Markup {
  return new Markup(parts.map((part, index) => part + sourceOf(inserted[index])).join(""));
}
