import { join } from "node:path";
import type { Context, Library, Offload } from "../../backends/backend.ts";
import { SourceError } from "../../backends/source-error.ts";
import { parseOverview } from "../../formats/overview.ts";
import { overviewOfRow } from "../store/article-row.ts";
import { articlesArrived } from "../store/articles.ts";
import { definedGroups, groupByName, realGroupNames } from "../store/groups.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";

export interface Lender {
  store: Store;
  dataDir: string;
  offload: Offload;
  now: () => number;
}

export function contextFor(server: string, { store, dataDir, offload, now }: Lender): Context {
  return {
    server,
    directory: join(dataDir, "servers", server),
    notes: { get: (key) => readNote(store, server, key), set: (key, value) => writeNote(store, server, key, value) },
    defined: () =>
      new Map(
        definedGroups(store)
          .filter((group) => group.server === server && !group.deleted)
          .map((group) => [group.name, group.definition ?? ""]),
      ),
    library: libraryOf(store),
    offload,
    now,
    parseOverview,
    SourceError,
  };
}

function libraryOf(store: Store): Library {
  return {
    groups: () => realGroupNames(store),
    arrivals: (group, after, limit) =>
      articlesArrived(store, groupByName(store, group)?.id ?? 0, after, limit).map((row) => ({
        arrival: row.id,
        number: row.number,
        fingerprint: row.fingerprint.toString(36),
        overview: overviewOfRow(row),
        standalone: row.standalone === 1,
      })),
  };
}
