export type Token =
  | { kind: "text"; source: string }
  | { kind: "open"; name: string; attributes: string }
  | { kind: "close"; name: string };

const MARKUP = /<(?:(\/?)([a-z][^\s/<>]*)|!--|[!?])/gi;
const UNSEEN = new Set(["script", "style", "title", "template", "xml"]);

/** Cuts HTML into tags and text in one pass. Comments, scripts and styles are left out; entities stay as they are. */
export function* htmlTokens(html: string): Generator<Token> {
  // An opener that is never closed hides nothing, and its end is looked for only once.
  const absent = new Set<string>();
  const after = (pattern: string, from: number): number | undefined => {
    if (absent.has(pattern)) return undefined;
    const found = search(new RegExp(pattern, "gi"), html, from);
    if (!found) absent.add(pattern);
    return found ? found.index + found[0].length : undefined;
  };

  let at = 0;
  for (let found = search(MARKUP, html, at); found; found = search(MARKUP, html, at)) {
    if (found.index > at) yield { kind: "text", source: html.slice(at, found.index) };
    const { 0: opener, 1: slash, 2: tag } = found;
    const start = found.index + opener.length;
    if (tag === undefined) {
      at = (opener === "<!--" ? after("-->", start - 2) : after(">", start)) ?? start;
      continue;
    }
    const end = endOfTag(html, start);
    if (end === undefined) {
      at = found.index;
      break;
    }
    const name = tag.toLowerCase();
    at = end + 1;
    if (slash) yield { kind: "close", name };
    else if (UNSEEN.has(name) && html[end - 1] !== "/") at = after(`</${name}\\s*>`, at) ?? at;
    else yield { kind: "open", name, attributes: html.slice(start, end) };
  }
  if (at < html.length) yield { kind: "text", source: html.slice(at) };
}

const TAG_STOP = />|=\s*["']/g;

function endOfTag(html: string, start: number): number | undefined {
  let at = start;
  while (html[at] !== ">") {
    TAG_STOP.lastIndex = at;
    if (!TAG_STOP.test(html)) return undefined;
    const next = TAG_STOP.lastIndex;
    const stop = html.charAt(next - 1);
    at = stop === ">" ? next - 1 : html.indexOf(stop, next) + 1 || next;
  }
  return at;
}

function search(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(text);
}
