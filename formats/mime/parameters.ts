import { decodeText } from "../charset.ts";
import { unescapeBytes } from "../encoded-words.ts";

/** A header such as Content-Type. Its value and the names of its parameters are in lower case. */
export interface Parameterised {
  value: string;
  parameters: ReadonlyMap<string, string>;
}

interface Section {
  number: number;
  escaped: boolean;
  text: string;
}

// The semicolon before a name and the quote after a value may be missing.
const PARAMETER = /(?<=[;\s"])([^\s;="]+)\s*=\s*(?:"((?:[^"\\]|\\.?)*)"?|((?:[^;\s]|\s(?![\w*-]+=))*))/gs;

/** Reads parameters (RFC 2045), with the continuations and charsets of RFC 2231. Of two with one name, the first counts. */
export function parseParameters(header: string): Parameterised {
  const parameters = new Map<string, string>();
  const continued = new Map<string, Section[]>();
  // `matchAll` would copy the pattern for each header.
  for (let found = PARAMETER.exec(header); found; found = PARAMETER.exec(header)) {
    const { 1: key = "", 2: quoted, 3: bare = "" } = found;
    // Other backslashes stay, because Windows paths arrive unescaped.
    const text = quoted?.replace(/\\(["\\])/g, "$1") ?? bare.trim().replace(/\s\([^()]*\)$/, "");
    const [name = "", number, star] = key.toLowerCase().split("*");
    if (number !== undefined) {
      const sections = continued.get(name) ?? [];
      sections.push({ number: Number(number), escaped: number === "" || star !== undefined, text });
      continued.set(name, sections);
    } else if (!parameters.has(name)) parameters.set(name, text);
  }
  for (const [name, sections] of continued) parameters.set(name, joinSections(sections));
  const value = /^[\s"]*([^\s;("]*)/.exec(header.replace(/^\([^()]*\)/, ""))?.[1] ?? "";
  return { value: value.toLowerCase(), parameters };
}

function joinSections(sections: Section[]): string {
  const [first] = sections.sort((a, b) => a.number - b.number);
  const [prefix = "", charset = ""] = (first?.escaped && /^([^']*)'[^']*'/.exec(first.text)) || [];
  const bytes = sections.map(({ escaped, text }, index) =>
    escaped ? unescapeBytes(text.slice(index === 0 ? prefix.length : 0), "%") : Buffer.from(text),
  );
  return decodeText(Buffer.concat(bytes), charset);
}
