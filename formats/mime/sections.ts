import { limits } from "../limits.ts";

export interface Section {
  kind: "text" | "attribution" | "quote" | "signature";
  /** How many times it has been quoted. */
  depth: number;
  text: string;
}

/** `>` marks, each perhaps after the initials that Supercite adds. */
const QUOTE_MARKS = /^(?: {0,4}(?:\p{Lu}{1,3}(?=> ))?>){1,100}/u;
const ATTRIBUTION = /(?<=^|\n)[^\n]*(?:wrote|writes|said|schrieb|schreef|skrev|écrit|escribió|scritto)[^\n]*:\s*$/;
const LONGEST_ATTRIBUTION = 400;
const LONGEST_SIGNATURE = 20;

/** Tells a writer's own words from quotes and the signature. Joined, the sections are the text again. */
export function sectionsOf(text: string): Section[] {
  const bodyEnd = signatureStart(text);
  const sections: Section[] = [];
  for (const [line] of text.slice(0, bodyEnd).matchAll(/[^\n]*\n|[^\n]+/g)) {
    const depth = depthOf(line);
    const last = sections.at(-1);
    if (last && (last.depth === depth || sections.length >= limits.textSections)) last.text += line;
    else sections.push({ kind: depth > 0 ? "quote" : "text", depth, text: line });
  }
  const told = sections.flatMap((section, index) => (sections[index + 1] ? withAttribution(section) : section));
  return bodyEnd < text.length ? [...told, { kind: "signature", depth: 0, text: text.slice(bodyEnd) }] : told;
}

function depthOf(line: string): number {
  // A mailbox has put this mark there, not the writer.
  if (line.startsWith(">From ")) return 0;
  return (QUOTE_MARKS.exec(line)?.[0] ?? "").split(">").length - 1;
}

/** RFC 3676, section 4.3. What is long, or has quotes below it, is more than a signature. */
function signatureStart(text: string): number {
  const start = `\n${text}`.lastIndexOf("\n-- \n");
  if (start < 0) return text.length;
  const lines = text
    .slice(start)
    .trimEnd()
    .split("\n", LONGEST_SIGNATURE + 2);
  return lines.length > LONGEST_SIGNATURE + 1 || lines.some(depthOf) ? text.length : start;
}

/** Parts the line that introduces the next quote from the text above it. */
function withAttribution(section: Section): Section[] {
  const { kind, text } = section;
  const line = kind === "text" ? ATTRIBUTION.exec(text.slice(-LONGEST_ATTRIBUTION))?.[0] : undefined;
  if (line === undefined || line.length === LONGEST_ATTRIBUTION) return [section];
  const attribution: Section = { kind: "attribution", depth: 0, text: line };
  return line === text ? [attribution] : [{ ...section, text: text.slice(0, -line.length) }, attribution];
}
