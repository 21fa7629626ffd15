import { escapeText } from "entities";
import { limits, printBytes } from "../limits.ts";
import type { AttachedFile } from "./attachment.ts";
import type { Contents, Passage } from "./contents.ts";
import { nestProperly } from "./html-nesting.ts";
import { RASTER_TYPE, sanitizeHtml, type ImagePolicy } from "./html-sanitize.ts";
import { textOfHtml } from "./html-text.ts";
import { htmlTokens } from "./html-tokens.ts";
import { joinTexts, renderPlain, type Rendering } from "./render-plain.ts";

const NO_IMAGES: ImagePolicy = { remote: () => undefined, attached: () => undefined };

/** Turns a message's passages into text and safe HTML, and adds to its problems. */
export function render({ plain, rich, files, problems }: Contents, remoteImages: boolean): Rendering {
  const pages = [...new Set([...plain, ...rich])].filter(({ kind }) => kind === "html");
  if (pages.length === 0 || isTooLarge(pages, problems)) return renderPlain(plain);
  let blockedImages = 0;
  const images: ImagePolicy = {
    attached: imageEmbedder(files),
    remote(url) {
      if (remoteImages) return url;
      blockedImages++;
      return undefined;
    },
  };
  const sanitize = ({ source, base }: Passage, policy: ImagePolicy): string =>
    sanitizeHtml(nestProperly(htmlTokens(source), problems), base, policy);
  const shown = new Map(
    rich.map((passage) => [
      passage,
      passage.kind === "html" ? sanitize(passage, images) : `<pre>${escapeText(passage.source)}</pre>`,
    ]),
  );
  const text = joinTexts(plain, (page) => {
    const html = shown.get(page);
    return textOfHtml(html === undefined || html.includes("<img") ? sanitize(page, NO_IMAGES) : html);
  });
  return { text, html: [...shown.values()].join("\n"), blockedImages };
}

function isTooLarge(pages: Passage[], problems: Set<string>): boolean {
  const sum = (measure: (source: string) => number): number =>
    pages.reduce((total, { source }) => total + measure(source), 0);
  const fits = sum((source) => source.length) <= limits.htmlBytes && sum(countTags) <= limits.htmlTags;
  if (!fits)
    problems.add(
      `The HTML has more than ${printBytes(limits.htmlBytes)} or ${limits.htmlTags} tags; only its text is shown`,
    );
  return !fits;
}

/** A preformatted line costs as much as a `<br>`, so it counts as one. */
function countTags(html: string): number {
  let [count, preformatted] = [0, false];
  for (const token of htmlTokens(html)) {
    if (token.kind === "open") [count, preformatted] = [count + 1, preformatted || token.name === "pre"];
    else if (token.kind === "close") preformatted &&= token.name !== "pre";
    else if (preformatted) count += token.source.split("\n", limits.htmlTags + 2).length - 1;
  }
  return count;
}

/** Gives attached images as data: URLs. Each use counts against the limit, since each is a copy. */
function imageEmbedder(files: AttachedFile[]): ImagePolicy["attached"] {
  const byId = new Map(files.filter(({ contentId }) => contentId !== "").map((file) => [file.contentId, file]));
  let bytesLeft: number = limits.inlineImageBytes;
  return (contentId) => {
    const file = byId.get(contentId);
    if (!file?.content || !RASTER_TYPE.test(file.listing.contentType) || file.content.length > bytesLeft)
      return undefined;
    bytesLeft -= file.content.length;
    return `data:${file.listing.contentType};base64,${file.content.toString("base64")}`;
  };
}
