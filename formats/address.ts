import { decodeWords } from "./encoded-words.ts";
import { limits } from "./limits.ts";

export interface Mailbox {
  name: string;
  address: string;
}

const TOKEN =
  /=\?[^?\s]+\?[bq]\?[^?]*\?=|"(?:[^"\\]|\\.)*"|\((?:[^()\\]|\\.|\((?:[^()\\]|\\.)*\))*\)|<[^<>]*>|[^"(<,=\\]+|\\?./gis;

/** `Ada Lovelace <ada@example.org>` or the address alone, with nothing to decode. */
const PLAIN = /^(?:((?:[\w.-]+ )*)<([\w.+-]+@[\w.-]+)>|[\w.+-]+@[\w.-]+)$/;

/** The first author in a From header, in any form that archives hold. The header's words are still encoded. */
export function parseAuthor(from: string): Mailbox {
  const header = from.slice(0, limits.headerChars);
  const plain = PLAIN.exec(header);
  return plain ? { name: plain[1]?.trimEnd() ?? "", address: plain[2] ?? header } : anyAuthor(header);
}

function anyAuthor(header: string): Mailbox {
  let phrase = "";
  let sawAddress = false;
  const comments: string[] = [];
  for (const { 0: token, index } of header.matchAll(TOKEN)) {
    const inner = token.slice(1, -1);
    const opener = token.length > 1 ? token[0] : "";
    const after = index + token.length;
    // In `Ada <Sales> <ada@example.org>` only the last brackets hold the address.
    if (opener === "<" && (inner.includes("@") || !/^[^<,]*<[^<>@]*@/.test(header.slice(after)))) {
      const comment = comments[0] ?? /^\s*\((.*)\)/.exec(header.slice(after))?.[1] ?? "";
      const name = displayName(phrase) || displayName(comment);
      return { name, address: cleanAddress(inner) };
    }
    // Before an address, a comma is part of a name that should have been quoted.
    if (token === "," && sawAddress) break;
    sawAddress ||= opener !== '"' && opener !== "(" && token.includes("@");
    if (opener === "(") comments.push(unescape(inner));
    else phrase += opener === '"' ? unescape(inner) : token;
  }
  // Decoded first, because some mailers encode the whole header, address and all.
  return withoutBrackets(displayName(phrase), displayName(comments[0] ?? ""));
}

function withoutBrackets(phrase: string, comment: string): Mailbox {
  const bare = cleanAddress(phrase);
  if (/^[^\s<]+$/.test(bare) && (comment !== "" || /.[@!]./.test(bare))) return { name: comment, address: bare };
  const start = Math.max(phrase.lastIndexOf(" "), phrase.lastIndexOf("<"));
  const address = phrase.slice(start + 1).replace(/>$/, "");
  if (!/.@./.test(address)) return { name: phrase || comment, address: "" };
  return { name: displayName(phrase.slice(0, start)) || comment, address };
}

function unescape(quoted: string): string {
  return quoted.replace(/\\(.)/gs, "$1");
}

function displayName(phrase: string): string {
  return decodeWords(phrase)
    .replace(/[\s\x00-\x1f\x7f]+/g, " ")
    .trim()
    .replace(/^(["'])([^"]*)\1$/, "$2");
}

/** Drops a source route or `mailto:`, and mends the `ada at example.org` of Mailman's archives. */
function cleanAddress(address: string): string {
  return displayName(address)
    .replace(/^(@[^:]*|mailto):/i, "")
    .replace(/^(\S+) at ([\w-]+(?:\.[\w-]+)+)$/, "$1@$2");
}
