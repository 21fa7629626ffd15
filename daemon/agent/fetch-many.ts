import type { ArticleRef, Fetched } from "../../backends/backend.ts";
import { fetchedOrFailed } from "../../backends/fetched.ts";
import type { ArticleRow } from "../store/article-row.ts";
import type { HoldingKind } from "../store/bodies.ts";
import type { GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import type { Server } from "../sync/server.ts";
import { refOf } from "../sync/source-marks.ts";
import { keepFetched } from "./keep.ts";

const IN_TRANSACTION = { articles: 50, bytes: 2 * 1024 * 1024 };

/** Many messages of one group, all at once if the back end can do that, and else one by one. */
export async function* fetchMany(
  { backend, signal }: Server,
  group: GroupRow,
  refs: ArticleRef[],
): AsyncGenerator<Fetched> {
  if (backend.articles) yield* backend.articles(group.name, refs, signal);
  else for (const ref of refs) yield await fetchedOrFailed(ref, () => backend.article(group.name, ref, signal));
}

/** Fetches bodies into the store, in the order given. A fault of the whole server is thrown. */
export async function download(
  store: Store,
  server: Server,
  group: GroupRow,
  rows: ArticleRow[],
  kind: HoldingKind,
  now: () => number,
): Promise<void> {
  if (rows.length === 0) return;
  // Where they come one by one, a reader must not wait for the last to have the first.
  const atOnce = server.backend.articles ? IN_TRANSACTION.articles : 1;
  const byKey = new Map(rows.map((row) => [row.key, row]));
  let [held, bytes]: [[ArticleRow, Fetched][], number] = [[], 0];
  const flush = async (): Promise<void> => {
    await store.turn();
    server.signal.throwIfAborted();
    keepFetched(store, held, kind, now());
    [held, bytes] = [[], 0];
  };
  try {
    for await (const fetched of fetchMany(server, group, rows.map(refOf))) {
      const row = byKey.get(fetched.key);
      if (row) held.push([row, fetched]);
      bytes += "raw" in fetched ? fetched.raw.length : 0;
      if (held.length >= atOnce || bytes >= IN_TRANSACTION.bytes) await flush();
    }
  } finally {
    if (held.length > 0) await flush();
  }
}
