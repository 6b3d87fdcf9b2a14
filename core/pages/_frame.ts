/** The frame of a page. Its policy lets it load nothing, and run no script but that of the charts. */
import { Markup, markup } from "./_markup.ts";
import { PAGE_STYLE } from "./_style.ts";

export interface Page {
  readonly title: string;
  readonly subtitle: Markup;
  readonly body: Markup;
}

/** A titled box in the page's grid. A wide one has a row to itself. */
export function panel(title: string, content: Markup, { isWide = false } = {}): Markup {
  return markup`<section class="${isWide ? "wide" : ""}"><h2>${title}</h2>${content}</section>\n`;
}

async function scriptPolicy(script: string): Promise<string> {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(script));
  return `; script-src 'sha256-${new Uint8Array(digest).toBase64()}'`;
}

export async function chartPage({ title, subtitle, body }: Page): Promise<string> {
  // Text cannot hold this, since its quote would be escaped.
  const library = body.source.includes(' data-chart="') ? await import("./_library.ts") : undefined;
  const policy = library === undefined ? "" : await scriptPolicy(library.SCRIPT);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup((library?.STYLE ?? "") + PAGE_STYLE)}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
<main>
${body}</main>
${library !== undefined && markup`<script>${new Markup(library.SCRIPT)}</script>`}
</body>
</html>
`.source;
}
