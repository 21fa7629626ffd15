import { decodeWords } from "../../../formats/encoded-words.ts";
import { parseHead, type Head } from "../../../formats/head.ts";
import { limits } from "../../../formats/limits.ts";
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

/** `name` is a field, "text", "parent", or a header's name after a colon. */
export function columnOf(name: string, rows: readonly Row[], group: string): unknown[] {
  if (name === "text") return rows.map(({ text }) => text);
  if (name === "parent") return rows.map(({ parent }) => parent && overviewOf(parent, group));
  if (name.startsWith(":")) return rows.map(({ head }) => head && (head.get(name.slice(1)) ?? []).map(decodeHeader));
  return rows.map((row) => FIELDS[name as keyof Overview](row, group));
}

function overviewOf(article: Numbered, group: string): Record<string, unknown> {
  return Object.fromEntries(Object.entries(FIELDS).map(([name, read]) => [name, read(article, group)]));
}

function decodeHeader(value: string): string {
  return decodeWords(value.slice(0, limits.headerChars));
}

async function textOf(message: Uint8Array): Promise<string> {
  const { decodeMessage } = await import("../../../formats/mime/decode.ts");
  const { text } = await decodeMessage(message, { remoteImages: false });
  return text.slice(0, limits.scriptTextChars);
}

function charsOf({ messageId, subject, from, link, extra, references }: ScriptInput["overview"]): number {
  return totalLength([messageId, subject, from, link ?? "", extra.to ?? "", extra.cc ?? ""]) + totalLength(references);
}

function totalLength(texts: readonly string[]): number {
  return texts.reduce((sum, text) => sum + text.length, 0);
}
