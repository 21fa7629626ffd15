import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { pressKey } from "../commands.ts";

/** A shorter quotation is part of the writing, and stays open. */
const FOLDED_FROM = 600;

/**
 * The daemon has sanitised the HTML; the frame is a second wall. Nothing in it can run, so it is safe for it to share
 * our origin, which lets us size it and hear its keys.
 */
export function HtmlBody({ html, withImages }: { html: string; withImages: boolean }): JSX.Element {
  const styles = new URL("frame.css", location.href).href;
  const policy = `default-src 'none'; style-src 'self'; img-src data:${withImages ? " http: https:" : ""}`;
  const head = `<meta http-equiv="Content-Security-Policy" content="${policy}"><link rel="stylesheet" href="${styles}">`;
  const frame = useRef<HTMLIFrameElement>(null);
  useLayoutEffect(() => (frame.current ? adoptWhenParsed(frame.current) : undefined), [html, withImages]);
  return (
    <iframe
      ref={frame}
      key={withImages}
      title="The article's text"
      sandbox="allow-same-origin allow-popups allow-popups-to-escape-sandbox"
      referrerpolicy="no-referrer"
      srcdoc={`<!doctype html><html><head>${head}</head><body>${html}</body></html>`}
    />
  );
}

/** The load event would wait for every remote image, however slow. Gives a function that calls it off. */
function adoptWhenParsed(frame: HTMLIFrameElement): () => void {
  const former = frame.contentDocument;
  const look = (): void => {
    const page = frame.contentDocument;
    const isStyled = page?.readyState === "complete" || (page?.readyState === "interactive" && page.styleSheets[0]);
    if (page !== former && page?.URL === "about:srcdoc" && isStyled) adopt(frame, page);
    else request = requestAnimationFrame(look);
  };
  let request = requestAnimationFrame(look);
  frame.setAttribute("aria-busy", "true");
  return () => cancelAnimationFrame(request);
}

function adopt(frame: HTMLIFrameElement, page: Document): void {
  for (const link of page.links) link.target = "_blank";
  for (const quote of page.querySelectorAll("blockquote:not(blockquote blockquote)")) {
    if (quote.textContent.length < FOLDED_FROM) continue;
    const fold = page.createElement("details");
    quote.replaceWith(fold);
    fold.append(
      Object.assign(page.createElement("summary"), { textContent: `${quote.textContent.trim().slice(0, 60)}…` }),
      quote,
    );
  }
  page.addEventListener("keydown", pressKey);
  const fit = (): void => void (frame.style.height = `${page.documentElement.offsetHeight + 20}px`);
  new ResizeObserver(fit).observe(page.documentElement);
  fit();
  frame.removeAttribute("aria-busy");
}
