import { hashText } from "../../../formats/hash.ts";
import { readsState, type Query } from "../../../formats/query/query.ts";
import { parseRange } from "../../../formats/ranges.ts";
import { changesSince, latestSeq, type Change } from "../../store/changes.ts";
import { groupByName } from "../../store/groups.ts";
import type { Store } from "../../store/store.ts";
import type { Files, Turnover } from "../terms.ts";
import { boundedFilter, passing } from "./find.ts";
import { readerOf, type State } from "./index-file.ts";

const AT_ONCE = { documents: 1000, changes: 10 };

/** What a saved search has been compared with. It is stored as its group's cursor. */
interface Cursor {
  /** Stands for the query, the groups that it names and the build of the index. With another, it starts over. */
  basis: number;
  /** While all documents are being gone through, the id of the last one so far. */
  scanned: number | null;
  revision: number;
  seq: number;
}

interface Progress {
  groupId: number;
  cursor: string | null;
  /** The articles of the step before, which may or may not be stored by now. */
  unsettled: number[];
}

/**
 * The next step in bringing a saved search's group up to date; null when it is. Only indexed articles are judged, so
 * none leaves because the index is being rebuilt.
 */
export function turnover(files: Files, query: Query, { groupId, cursor, unsettled }: Progress): Turnover | null {
  const store = readerOf(files);
  return store.snapshot(() => {
    const { buildId = "", revision = 0 } = store.get<State>("SELECT * FROM state") ?? {};
    const filter = boundedFilter(store, query);
    const basis = hashText(JSON.stringify([buildId, filter]));
    const fresh = { basis, scanned: 0, revision, seq: latestSeq(store) };
    const known = JSON.parse(cursor ?? "null") as Cursor | null;
    const next = nextCandidates(store, query, known?.basis === basis ? known : fresh, fresh);
    if (!next) return null;
    const matches = new Set(passing(store, filter, next.ids));
    const members = new Set(membersAmong(store, groupId, next.ids));
    const unsure = new Set(unsettled);
    const moving = next.ids.filter((id) => unsure.has(id) || matches.has(id) !== members.has(id));
    return {
      entering: moving.filter((id) => matches.has(id)),
      leaving: moving.filter((id) => !matches.has(id)),
      cursor: JSON.stringify(next.cursor),
    };
  });
}

function nextCandidates(
  store: Store,
  query: Query,
  at: Cursor,
  fresh: Cursor,
): { ids: number[]; cursor: Cursor } | null {
  if (at.scanned !== null) {
    const sql = "SELECT id FROM documents WHERE id > ? ORDER BY id LIMIT ?";
    const ids = store.column<number>(sql, at.scanned, AT_ONCE.documents);
    return { ids, cursor: { ...at, scanned: ids[AT_ONCE.documents - 1] ?? null } };
  }
  // A power cut can take the index back.
  if (at.revision > fresh.revision) return { ids: [], cursor: fresh };
  if (at.revision < fresh.revision) {
    const revision =
      store.column<number>("SELECT min(revision) FROM documents WHERE revision > ?", at.revision)[0] ?? fresh.revision;
    return { ids: store.column("SELECT id FROM documents WHERE revision = ?", revision), cursor: { ...at, revision } };
  }
  if (!readsState(query) || at.seq === fresh.seq) return null;
  const changes = changesSince(store, at.seq, AT_ONCE.changes);
  if (!changes) return { ids: [], cursor: fresh };
  const ids = new Set(changes.flatMap((change) => restated(store, change)));
  return { ids: [...ids], cursor: { ...at, seq: changes.at(-1)?.seq ?? at.seq } };
}

function restated(store: Store, { type, group, articles = "" }: Change): number[] {
  if (type !== "marks" && type !== "scores") return [];
  const groupId = groupByName(store, group)?.id ?? 0;
  const sql = "SELECT id FROM documents WHERE groupId = ? AND number BETWEEN ? AND ?";
  return parseRange(articles).flatMap((span) => store.column<number>(sql, groupId, ...span));
}

function membersAmong(store: Store, groupId: number, ids: number[]): number[] {
  const sql = `SELECT originId FROM json_each(?) CROSS JOIN links ON originId = value
    CROSS JOIN articles ON articles.id = mirrorId WHERE groupId = ?`;
  return store.column(sql, JSON.stringify(ids), groupId);
}
