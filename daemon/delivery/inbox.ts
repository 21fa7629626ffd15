import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { articlesArrived } from "../store/articles.ts";
import { groupByName } from "../store/groups.ts";
import { readNote, writeNote } from "../store/servers.ts";
import { SLICE } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import type { Server } from "../sync/server.ts";
import { inLoads } from "./loads.ts";
import { respoolLoad } from "./respool.ts";
import type { DeliveryParts } from "./sorting.ts";

/** Holds, under a group's id, the latest arrival that has been looked at. */
const NOTES = "#split";

/** The next articles in the server's inbox that its split has yet to see. */
export function unsplitArrivals(store: Store, { config }: Server, limit = SLICE): ArticleRow[] {
  const inbox = config.mail?.inbox ? groupByName(store, `${config.name}:${config.mail.inbox}`) : undefined;
  return inbox ? articlesArrived(store, inbox.id, Number(readNote(store, NOTES, inbox.fullName) ?? 0), limit) : [];
}

/** Splits what has come into a server's inbox, as Gnus does: unless it is read or deleted. Gives how many that were. */
export async function splitInbox(parts: DeliveryParts, server: Server, problems: Set<string>): Promise<number> {
  const { store } = parts;
  const from = groupByName(store, `${server.config.name}:${server.config.mail?.inbox}`);
  if (!from) return 0;
  let count = 0;
  for (let rows; (rows = unsplitArrivals(store, server)).length > 0; await store.turn()) {
    const fresh = rows.filter((row) => !marksOf(row).some((mark) => mark === "read" || mark === "deleted"));
    for (const load of inLoads(fresh)) await respoolLoad(parts, { from, server, manner: "move", problems }, load);
    writeNote(store, NOTES, from.fullName, String(rows.at(-1)?.id));
    count += fresh.length;
  }
  return count;
}
