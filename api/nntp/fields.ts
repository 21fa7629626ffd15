import { overviewOfRow, type ArticleRow } from "../../daemon/store/article-row.ts";
import { crosspostsOf } from "../../daemon/store/articles.ts";
import { groupById } from "../../daemon/store/groups.ts";
import type { Store } from "../../daemon/store/store.ts";
import { encodeWords } from "../../formats/encoded-words.ts";
import { flat } from "./answer.ts";
import { newsgroupName } from "./names.ts";

/** Gives the field's value in an article. */
type Field = (row: ArticleRow) => string | number;

const REQUIRED = ["Subject", "From", "Date", "Message-ID", "References", ":bytes", ":lines"] as const;
// Gnus takes the first of these for Xref, whatever it is called.
const EXTRA = ["Xref", "To", "Cc", "Newsgroups", "Keywords", "X-Tidings-Score"] as const;

export const FIELD_NAMES = [...REQUIRED, ...EXTRA];

export const OVERVIEW_FORMAT = [
  ...REQUIRED.map((name) => (name.startsWith(":") ? name : `${name}:`)),
  ...EXTRA.map((name) => `${name}:full`),
];

export type Fields = Record<(typeof FIELD_NAMES)[number], Field>;

/** What the store knows of articles, as headers. It remembers groups' names, so it serves one command. */
export function overviewFields(store: Store): Fields {
  const names = new Map<number, string | undefined>();
  const placeOf = ({ groupId, number }: ArticleRow): string[] => {
    if (!names.has(groupId)) {
      const group = groupById(store, groupId);
      names.set(groupId, group && newsgroupName(group));
    }
    return names.get(groupId) ? [`${names.get(groupId)}:${number}`] : [];
  };
  const copiesOf = (row: ArticleRow): ArticleRow[] =>
    row.crosspost === null ? [row] : crosspostsOf(store, row.crosspost);
  const extra = (row: ArticleRow, name: string): string => encoded(overviewOfRow(row).extra[name] ?? "");
  return {
    Subject: (row) => encoded(row.subject),
    From: author,
    Date: (row) => new Date(row.date ?? row.arrivedAt).toUTCString().replace("GMT", "+0000"),
    "Message-ID": (row) => row.messageId,
    References: (row) => row.refs,
    ":bytes": (row) => row.bytes,
    ":lines": (row) => row.lines,
    Xref: (row) => ["tidings", ...copiesOf(row).flatMap(placeOf)].join(" "),
    To: (row) => extra(row, "to"),
    Cc: (row) => extra(row, "cc"),
    Newsgroups: (row) => extra(row, "newsgroups"),
    Keywords: (row) => extra(row, "keywords"),
    "X-Tidings-Score": (row) => row.score,
  };
}

/** An overview line without its number (RFC 3977, section 8.3.2). */
export function printOverview(fields: Fields, row: ArticleRow): string {
  const value = (name: keyof Fields): string => flat(String(fields[name](row)));
  const labelled = (name: string, text: string): string => text && `${name}: ${text}`;
  return [...REQUIRED.map(value), ...EXTRA.map((name) => labelled(name, value(name)))].join("\t");
}

const isPlain = (text: string): boolean => /^[ -~]*$/.test(text) && !text.includes("=?");

/** Plain words at either end stay as they are, since readers look there for "Re:" and for addresses. */
function encoded(text: string): string {
  if (isPlain(text)) return text;
  const words = text.split(" ");
  const needsEncoding = (word: string): boolean => !isPlain(word);
  const [start, end] = [words.findIndex(needsEncoding), words.findLastIndex(needsEncoding) + 1];
  return [...words.slice(0, start), ...encodeWords(words.slice(start, end).join(" ")), ...words.slice(end)].join(" ");
}

/** The stored header is decoded, so a name such as `Lovelace, Ada` in it could be taken for syntax. */
function author({ sender, senderName: name, senderAddress: address }: ArticleRow): string {
  if (name === "" || (isPlain(sender) && !/[()<>[\]:;@\\,"]/.test(name))) return encoded(sender);
  return `${isPlain(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : encodeWords(name).join(" ")} <${address}>`;
}
