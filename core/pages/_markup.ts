/** HTML in which text can only be text: a template escapes every value that is not itself markup. */
import { visibleText } from "../messages/mod.ts";

export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | false | readonly Part[];

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (typeof part === "object") return part.map(sourceOf).join("");
  if (part === false) return "";
  return visibleText(String(part)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

export function markup(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(String.raw({ raw: literals }, ...parts.map(sourceOf)));
}
