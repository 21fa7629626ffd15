const REPLY = String.raw`(?:re|aw|sv|antw|fwd?)\s?(?:\[\d+\]|\(\d+\)|\^\d+)?\s?[:：]`;
// A tag with a space or a counter, as in "[PATCH 2/5]" or "[#4711]", tells articles apart and stays.
const LIST_TAG = String.raw`\[\p{L}[^\]\s/#]*\]`;
const REPLY_PREFIXES = new RegExp(`^(?:${REPLY} ?)+`, "u");
const ALL_PREFIXES = new RegExp(`^(?:(?:${REPLY}|${LIST_TAG}) ?)+`, "u");
const NO_SUBJECT = /^[([]?(none|no subject|untitled)?[)\]]?$/;

function tidy(subject: string): string {
  return subject
    .toLowerCase()
    .replace(/\s\s+|[^\S ]/g, " ")
    .trim();
}

/** The subject in lower case, without `Re:` and its like. */
export function withoutReplyPrefix(subject: string): string {
  return tidy(subject).replace(REPLY_PREFIXES, "");
}

/** What the subjects of one conversation have in common; null when that is nothing. */
export function looseSubject(subject: string): string | null {
  const loose = tidy(subject).replace(ALL_PREFIXES, "");
  return NO_SUBJECT.test(loose) ? null : loose;
}
