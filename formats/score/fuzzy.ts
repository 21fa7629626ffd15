const PRIORITY = /^ *\[[-+?*!]{2}\] */;
const REPLY = /^ *(?:re|fwd?)[[{(^0-9]*[\])}]?[:;] */i;

/**
 * A header as a fuzzy entry sees it: without "Re:", "Fwd:", one remark in brackets at the end and extra spaces.
 * The entry's own text is not simplified, so whoever writes one must use this.
 */
export function simplifyFuzzy(header: string): string {
  let text = header.replaceAll("\t", " ");
  for (let before = ""; text !== before;) {
    before = text;
    text = unwrapped(text.replace(PRIORITY, "").replace(REPLY, ""));
  }
  return withoutRemark(text.replace(/ {2,}/g, " ").replace(/ $/, "")).replace(/^ | $/g, "");
}

/** Some mailers forward as `[sender: subject]`. */
function unwrapped(text: string): string {
  const colon = text.startsWith("[") && text.endsWith("]") ? text.lastIndexOf(": ") : -1;
  return colon < 0 ? text : text.slice(colon + 1, -1);
}

/** The remark is the longest that has no round bracket inside it. */
function withoutRemark(text: string): string {
  if (!/[\]})]$/.test(text)) return text;
  const inside = text.slice(0, -1);
  const from = Math.max(inside.lastIndexOf("("), inside.lastIndexOf(")"), 0);
  const opening = inside.slice(from).search(/[[{(]/);
  return opening < 0 ? text : text.slice(0, from + opening);
}
