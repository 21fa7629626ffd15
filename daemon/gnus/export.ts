import type { ServerConfig } from "../../config/config.ts";
import { fitsNewsrc, printNewsrcLine } from "../../formats/newsrc/plain.ts";
import type { Omission } from "../../formats/newsrc/state.ts";
import { fromSpans } from "../../formats/ranges.ts";
import { Refusal } from "../refusal.ts";
import { hasOwnNumbers } from "../store/articles.ts";
import { groupsWithState, Level, type GroupRow } from "../store/groups.ts";
import { spansAround } from "../store/mark-spans.ts";
import { Store } from "../store/store.ts";

export interface ExportedNewsrc {
  server: string;
  text: string;
  warnings: Omission[];
}

/** The server that a newsrc is for if none is named: the only news server, or else the only server. */
export function serverToExport(configured: ServerConfig[], named: string | undefined): string {
  const news = configured.filter(({ backend }) => backend === "nntp");
  const [only, other] =
    named === undefined && news.length > 0 ? news : configured.filter(({ name }) => name === (named ?? name));
  if (only && !other) return only.name;
  const names = configured.map(({ name }) => name).join(", ") || "none yet";
  if (named !== undefined) throw new Refusal("unknown", `There is no server "${named}". The servers are: ${names}.`);
  throw new Refusal("invalid", `A newsrc holds one server's groups. Name the server: ${names}.`);
}

/** One server's groups as a .newsrc. It can run in a worker, on a connection of its own. */
export function exportNewsrc(databaseFile: string, server: string): ExportedNewsrc {
  const store = new Store(databaseFile, "read");
  const warnings: Omission[] = [];
  try {
    const lines = store.snapshot(() =>
      groupsWithState(store)
        .filter((group) => group.server === server && !group.deleted)
        .sort((a, b) => a.level - b.level)
        .map((group) => lineOf(store, group, (why) => void warnings.push({ where: group.fullName, why }))),
    );
    return { server, text: lines.join(""), warnings };
  } finally {
    store.close();
  }
}

function lineOf(store: Store, group: GroupRow, warn: (why: string) => void): string {
  const { id, name, level, high, numberOffset: offset } = group;
  const spans = spansAround(store, id, "read", [offset + 1, high]);
  const read = fromSpans(spans.map(([first, last]) => [Math.max(first - offset, 1), last - offset]));
  if (level >= Level.zombie && read.length === 0) return "";
  if (!fitsNewsrc(name)) {
    warn("left out, since a newsrc cannot hold its name");
    return "";
  }
  if (offset > 0) warn("its source has renumbered it, so articles from before that will show as unread");
  else if (read.length > 0 && hasOwnNumbers(store, id))
    warn("tidings numbered its articles, and another reader may number them differently");
  return printNewsrcLine({ name, subscribed: level <= Level.lastSubscribed, read });
}
