import type Database from "better-sqlite3";
import type { ArticleRef, Reader, ReadMessage } from "../../../backends/backend.ts";
import { attempt } from "../../../backends/local/folders/attempt.ts";
import { indexableBody } from "../../../formats/query/message-text.ts";
import { indexable } from "../../../formats/query/words.ts";
import { countOf } from "../../../formats/ranges.ts";
import type { ArticleRow } from "../../store/article-row.ts";
import { storedBody } from "../../store/bodies.ts";
import type { Store } from "../../store/store.ts";
import type { Files, Update, Updated } from "../terms.ts";
import { readerOf, writerOf } from "./index-file.ts";

const STRAYS_AT_ONCE = 5000;

type Headers = ArticleRef &
  Pick<ArticleRow, "id" | "groupId" | "number" | "dateKey" | "subject" | "sender" | "extra" | "bytes">;
/** For each article, where its message comes from. Without a source, the store may have it. */
type Sources = Map<number, ReadMessage | undefined>;

export async function update(files: Files, { articles, toRead = [], removed, position }: Update): Promise<Updated> {
  const sources: Sources = new Map(articles.map(({ id, raw }) => [id, raw === undefined ? raw : () => raw]));
  for (const { reader, ids } of toRead) {
    const read = await open(reader);
    for (const id of ids) sources.set(id, read);
  }
  const [index, store] = [writerOf(files), readerOf(files)];
  const change = (): Updated => {
    const strays = !removed.map((removal) => remove(index, store, removal)).every(Boolean);
    index.prepare("UPDATE state SET revision = revision + 1, hasStrays = hasStrays OR ?").run(Number(strays));
    const unreadable = add(index, store, sources);
    if (position) index.prepare("UPDATE state SET seq = :seq, article = :article, holding = :holding").run(position);
    return { strays, unreadable };
  };
  return index.transaction(() => store.snapshot(change))();
}

/** Syncing reports a message that cannot be read. It is found by its headers until it is back. */
async function open({ module, place }: Reader): Promise<ReadMessage> {
  const { openReader } = (await import(module)) as { openReader: (place: string) => ReadMessage };
  const read = openReader(place);
  return (article) => attempt(() => read(article)) ?? null;
}

/** Says whether all of them were found. */
function remove(index: Database.Database, store: Store, { groupId, numbers }: Update["removed"][number]): boolean {
  const within = index.prepare<unknown[], number>(
    "SELECT id FROM documents WHERE groupId = ? AND number BETWEEN ? AND ?",
  );
  const ids = numbers.flatMap((span) => within.pluck().all(groupId, ...span));
  const sql = "SELECT value FROM json_each(?) WHERE value NOT IN (SELECT id FROM articles)";
  const gone = store.column<number>(sql, JSON.stringify(ids));
  drop(index, gone);
  return gone.length === countOf(numbers);
}

function drop(index: Database.Database, ids: number[]): void {
  if (ids.length === 0) return;
  const statements = ["words", "documents"].map((table) => index.prepare(`DELETE FROM ${table} WHERE rowid = ?`));
  for (const id of ids.toSorted((a, b) => a - b)) for (const statement of statements) statement.run(id);
}

/**
 * In the order of their ids, since FTS5 starts a new segment whenever an id is lower than the last. Says whether some
 * message could not be read.
 */
function add(index: Database.Database, store: Store, sources: Sources): boolean {
  const rows = store.all<Headers>(
    `SELECT id, groupId, number, dateKey, subject, sender, extra, bytes, key, locator, messageId FROM articles
     WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id`,
    JSON.stringify([...sources.keys()]),
  );
  // By number, since an article that left and came back has a new id.
  const previous = index
    .prepare<unknown[], number>("SELECT id FROM documents WHERE groupId = ? AND number = ?")
    .pluck();
  drop(
    index,
    rows.flatMap(({ groupId, number }) => previous.get(groupId, number) ?? []),
  );
  const addDocument = index.prepare("INSERT INTO documents VALUES (?, ?, ?, ?, (SELECT revision FROM state), ?)");
  const addWords = index.prepare(
    'INSERT INTO words (rowid, subject, "from", "to", keywords, body) VALUES (?,?,?,?,?,?)',
  );
  let someUnreadable = false;
  for (const row of rows) {
    const { id, groupId, number, dateKey, subject, sender, extra } = row;
    const raw = sources.get(id)?.(row) ?? storedBody(store, id);
    const unreadable = !raw && sources.get(id) !== undefined;
    someUnreadable ||= unreadable;
    const { to = "", cc = "", keywords = "" } = JSON.parse(extra) as Record<string, string>;
    const body = raw ? indexableBody(raw) : "";
    addDocument.run(id, groupId, number, dateKey, Number(unreadable));
    addWords.run(id, indexable(subject), indexable(sender), indexable(`${to} ${cc}`), indexable(keywords), body);
  }
  return someUnreadable;
}

/** Drops some of the articles whose going the change log did not lead to. Says whether there may be more. */
export function dropStrays(files: Files): boolean {
  const [index, store] = [writerOf(files), readerOf(files)];
  if (!index.prepare("SELECT hasStrays FROM state").pluck().get()) return false;
  const sql = "SELECT id FROM documents WHERE id NOT IN (SELECT id FROM articles) LIMIT ?";
  const ids = store.column<number>(sql, STRAYS_AT_ONCE);
  index.transaction(() => {
    drop(index, ids);
    if (ids.length < STRAYS_AT_ONCE) index.exec("UPDATE state SET hasStrays = 0");
  })();
  return ids.length === STRAYS_AT_ONCE;
}

/** The local articles that are indexed without their text. */
export function unreadableAfter(files: Files, id: number, limit: number): number[] {
  return readerOf(files).column("SELECT id FROM documents WHERE unreadable AND id > ? ORDER BY id LIMIT ?", id, limit);
}
