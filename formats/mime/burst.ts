// A digest's messages, in the shapes that leave a worker thread.
import { splitDigest } from "../digest.ts";
import { parseOverview, type Overview } from "../overview.ts";

export interface DigestPage {
  total: number;
  overviews: Overview[];
  problems: string[];
}

export function listDigest(raw: Uint8Array, start: number, end: number): DigestPage {
  const problems = new Set<string>();
  const messages = splitDigest(raw, problems);
  return { total: messages.length, overviews: messages.slice(start, end).map(parseOverview), problems: [...problems] };
}

/** Copies, because each view would take the whole digest along. */
export function messagesOfDigest(
  raw: Uint8Array,
  start: number,
  end: number,
): { messages: Uint8Array[]; problems: string[] } {
  const problems = new Set<string>();
  const messages = splitDigest(raw, problems).slice(start, end);
  return { messages: messages.map((message) => new Uint8Array(message)), problems: [...problems] };
}
