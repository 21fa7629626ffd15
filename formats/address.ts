import { decodeWords } from "./encoded-words.ts";

export interface Mailbox {
  name: string;
  address: string;
}

const TOKEN = /=\?[^?\s]+\?[bq]\?[^?]*\?=|"(?:[^"\\]|\\.)*"|\((?:[^()\\]|\\.|\([^()]*\))*\)|<[^<>]*>|[^"(<,=]+|./gis;

/** The first author in a From header, in any form that archives hold. The header's words are still encoded. */
export function parseAuthor(header: string): Mailbox {
  let phrase = "";
  const comments: string[] = [];
  for (const [token] of header.matchAll(TOKEN)) {
    const inner = token.slice(1, -1);
    const opener = token.length > 1 ? token[0] : "";
    if (opener === "<") {
      const comment = comments[0] ?? /\((.*)\)/.exec(header)?.[1] ?? "";
      const name = displayName(phrase) || displayName(comment);
      return { name, address: undisguise(inner.trim()) };
    }
    // Before an address, a comma is part of a name that should have been quoted.
    if (token === "," && phrase.includes("@")) break;
    if (opener === "(") comments.push(unescape(inner));
    else phrase += opener === '"' ? unescape(inner) : token;
  }
  const bare = undisguise(phrase.trim());
  if (/^\S+[@!]\S+$/.test(bare) || (comments.length > 0 && /^\S+$/.test(bare))) {
    return { name: displayName(comments[0] ?? ""), address: decodeWords(bare) };
  }
  // Some mailers encode the whole header, address and all.
  const whole = displayName(header);
  const [, name = displayName(phrase) || whole, address = ""] = /^([^<]*)<([^<>\s]+@[^<>\s]+)>$/.exec(whole) ?? [];
  return { name: displayName(name), address };
}

function unescape(quoted: string): string {
  return quoted.replace(/\\(.)/gs, "$1");
}

function displayName(phrase: string): string {
  return decodeWords(phrase)
    .replace(/[\s\x00-\x1f]+/g, " ")
    .trim()
    .replace(/^"([^"]*)"$/, "$1");
}

/** Mailman's archives write `ada at example.org`. */
function undisguise(address: string): string {
  return address.replace(/^(\S+) at ([\w-]+(?:\.[\w-]+)+)$/, "$1@$2");
}
