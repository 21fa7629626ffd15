import { hasInventedId, type Overview } from "../overview.ts";
import { oneLine, type Headers } from "./letter.ts";

/** RFC 5537, section 3.4.4: unfolded, the header must fit in 998 bytes. */
const REFERENCES_CHARS = 998 - "References: ".length;
const MOST_REFERENCES = 21;
const USABLE_ID = /^<[!-;=?-~]{1,248}>$/;

export function isUsableId(id: string): boolean {
  return USABLE_ID.test(id);
}

/** In-Reply-To and References. The first article is the parent, so it comes last. */
export function threadingOf(overviews: Overview[]): Headers {
  const answered = overviews.filter((each) => !hasInventedId(each)).map(({ messageId }) => messageId);
  const parents = [...new Set(answered.filter(isUsableId))];
  const ancestors = (overviews[0]?.references ?? []).filter((id) => isUsableId(id) && !parents.includes(id));
  return { "in-reply-to": trimmed(parents), references: trimmed([...ancestors, ...parents.toReversed()]) };
}

/** The first id and the nearest ones stay. */
function trimmed(ids: string[]): string {
  const kept = [...ids];
  while (kept.length > MOST_REFERENCES || kept.join(" ").length > REFERENCES_CHARS) kept.splice(1, 1);
  return kept.join(" ");
}

/** One prefix, in place of those that other mailers put there. */
export function replySubject(subject: string, prefix: string): string {
  if (prefix === "") return oneLine(subject);
  return prefixed(oneLine(subject).replace(/^(?:(?:re|aw|sv|antw) ?(?:\[\d+\]|\^\d+)? ?[:：] *)+/i, ""), prefix);
}

export function prefixed(subject: string, prefix: string): string {
  const hasIt = subject.toLowerCase().startsWith(prefix.toLowerCase());
  return oneLine(hasIt ? subject : prefix + subject);
}

/** The text without its signature, each line behind the prefix. */
export function quoted(text: string, prefix: string): string {
  const signature = text.lastIndexOf("\n-- \n");
  const said = (signature > 0 ? text.slice(0, signature) : text).replace(/^\n+/, "").trimEnd();
  const bare = prefix.trimEnd();
  const quote = (line: string): string => (line === "" || (line[0] === ">" && bare === ">") ? bare : prefix) + line;
  return `${said.split("\n").map(quote).join("\n")}\n`;
}
