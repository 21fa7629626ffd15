import { join } from "node:path";
import type { Arrival, Context, Library, Offload } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import { parseOverview } from "../../formats/overview.ts";
import { overviewOfRow, type ArticleRow } from "../store/article-row.ts";
import { articlesArrived } from "../store/articles.ts";
import { definedGroups, groupByName, realGroupNames } from "../store/groups.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";

export interface Lender {
  store: Store;
  dataDir: string;
  offload: Offload;
  now: () => number;
  /** `Library.search`, given the group's id. */
  savedSearch: Library["search"];
}

export function contextFor(server: string, { store, dataDir, offload, now, savedSearch }: Lender): Context {
  return {
    server,
    directory: join(dataDir, "servers", server),
    notes: { get: (key) => readNote(store, server, key), set: (key, value) => writeNote(store, server, key, value) },
    defined: (kind) =>
      new Map(
        definedGroups(store)
          .filter((group) => group.server === server && !group.deleted && (!kind || group.definedBy === kind))
          .map((group) => [group.name, group.definition ?? ""]),
      ),
    library: {
      groups: () => realGroupNames(store),
      arrivals: (group, after, limit) =>
        articlesArrived(store, groupByName(store, group)?.id ?? 0, after, limit).map(arrivalOf),
      search: (group, query, cursor) => savedSearch(`${server}:${group}`, query, cursor),
    },
    offload,
    now,
    parseOverview,
    SourceError,
  };
}

export function arrivalOf(row: ArticleRow): Arrival {
  return {
    arrival: row.id,
    number: row.number,
    fingerprint: row.fingerprint.toString(36),
    overview: overviewOfRow(row),
    standalone: row.standalone === 1,
  };
}
