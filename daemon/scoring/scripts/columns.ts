import { decodeWords } from "../../../formats/encoded-words.ts";
import { parseHead, type Head } from "../../../formats/head.ts";
import { limits } from "../../../formats/limits.ts";
import type { Host } from "./driver.ts";
import type { Need, Overview } from "./published.ts";
import type { ScriptInput } from "./script-types.ts";

// Articles as a script sees them. They cross into the sandbox one field at a time, and only the fields that it reads.

type Numbered = Pick<ScriptInput, "number" | "overview">;

export interface Row extends ScriptInput {
  head: Head | null;
  text: string | null;
  /** About how many characters a script can ask for. */
  chars: number;
}

const FIELDS: { [Name in keyof Overview]: (article: Numbered, group: string) => Overview[Name] } = {
  group: (_, group) => group,
  number: ({ number }) => number,
  messageId: ({ overview }) => overview.messageId,
  subject: ({ overview }) => overview.subject,
  from: ({ overview }) => overview.author,
  to: ({ overview }) => overview.extra.to ?? "",
  cc: ({ overview }) => overview.extra.cc ?? "",
  date: ({ overview }) => (overview.date === null ? null : new Date(overview.date).toJSON()),
  references: ({ overview }) => overview.references,
  lines: ({ overview }) => overview.lines,
  bytes: ({ overview }) => overview.bytes,
  link: ({ overview }) => overview.link,
};

export const FIELD_NAMES = Object.keys(FIELDS);

/** Does the slow work on a message beforehand, so that it is not counted as the script's. */
export async function rowOf({ number, overview, parent, message }: ScriptInput, needs: readonly Need[]): Promise<Row> {
  const head = message && needs.includes("headers") ? parseHead(message) : null;
  const text = message && needs.includes("text") ? await textOf(message) : null;
  let chars = charsOf(overview) + (parent ? charsOf(parent.overview) : 0) + (text?.length ?? 0);
  for (const values of head?.values() ?? []) chars += totalLength(values);
  return { number, overview, parent, message, head, text, chars };
}

export function hostOf(rows: readonly Row[], group: string): Host {
  return {
    column: (name) => JSON.stringify(rows.map(readerOf(name, group))),
    text: (index) => rows[index]?.text ?? "",
  };
}

/** `name` is a field, the parent's field after "^", a header's name after ":", or "hasMessage". */
function readerOf(name: string, group: string): (row: Row) => unknown {
  const rest = name.slice(1);
  if (name === "hasMessage") return ({ message }) => message !== null;
  if (name.startsWith(":")) return ({ head }) => (head?.get(rest) ?? []).map(decodeHeader);
  if (name.startsWith("^")) return ({ parent }) => parent && FIELDS[rest as keyof Overview](parent, group);
  return (row) => FIELDS[name as keyof Overview](row, group);
}

function decodeHeader(value: string): string {
  return decodeWords(value.slice(0, limits.headerChars));
}

async function textOf(message: Uint8Array): Promise<string> {
  const { decodeMessage } = await import("../../../formats/mime/decode.ts");
  const { text } = await decodeMessage(message, { remoteImages: false });
  // A NUL would end the string on its way into QuickJS.
  return text.slice(0, limits.scriptTextChars).replaceAll("\0", "\ufffd");
}

function charsOf({ messageId, subject, from, link, extra, references }: ScriptInput["overview"]): number {
  return totalLength([messageId, subject, from, link ?? "", extra.to ?? "", extra.cc ?? ""]) + totalLength(references);
}

function totalLength(texts: readonly string[]): number {
  return texts.reduce((sum, text) => sum + text.length, 0);
}
