import { asBuffer, decodeText } from "../charset.ts";
import { decodeWords } from "../encoded-words.ts";
import { findBody, parseHead } from "../head.ts";
import { limits } from "../limits.ts";
import { EXTRA_HEADERS } from "../overview.ts";
import { compileExtraMatcher } from "./match-overview.ts";
import type { Complain } from "./match-regexp.ts";
import { compileTextMatcher } from "./match-text.ts";
import type { Probe } from "./probes.ts";

type MessageMatcher = (message: Uint8Array, hits: Probe[]) => void;

/**
 * Folded lines, encoded words, quoted-printable and base64 stay as they are. As in Gnus, `head` and `all` are bytes,
 * while `body` is read as text and starts with the empty line before it.
 */
const TEXTS: Record<string, (message: Uint8Array) => string> = {
  head: (message) => asBuffer(message).toString("latin1", 0, findBody(message).bodyStart),
  body: (message) => `\n${decodeText(message.subarray(findBody(message).bodyStart))}`,
  all: (message) => asBuffer(message).toString("latin1"),
};

export function needsMessage({ key, header }: Probe, overviewHasExtras: boolean): boolean {
  if (key !== "extra") return key in TEXTS;
  if (header === "xref") return false;
  return !overviewHasExtras || (header !== undefined && !EXTRA_HEADERS.some((name) => name === header));
}

/** Finds which of the probes that need a whole message are met by one. */
export function compileMessageMatcher(probes: readonly Probe[], complain: Complain): (message: Uint8Array) => Probe[] {
  const matchers: MessageMatcher[] = [];
  for (const [key, partOf] of Object.entries(TEXTS)) {
    const ofKey = probes.filter((probe) => probe.key === key);
    if (ofKey.length === 0) continue;
    const match = compileTextMatcher(ofKey, false, complain);
    matchers.push((message, hits) => match(partOf(message).replaceAll("\r\n", "\n"), hits));
  }
  const extras = probes.filter((probe) => probe.key === "extra");
  if (extras.length > 0) matchers.push(extraMatcher(extras, complain));
  return (message) => {
    const hits: Probe[] = [];
    for (const match of matchers) match(message, hits);
    return [...new Set(hits)];
  };
}

function extraMatcher(probes: Probe[], complain: Complain): MessageMatcher {
  const match = compileExtraMatcher(probes, complain);
  return (message, hits) => {
    const head = parseHead(message);
    match((name) => {
      const value = head.get(name)?.join(", ");
      return value === undefined ? undefined : decodeWords(value.slice(0, limits.headerChars));
    }, hits);
  };
}
