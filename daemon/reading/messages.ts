import { fetchedOrFailed } from "../../backends/fetched.ts";
import { SourceError } from "../../backends/source-error.ts";
import type { DecodedMessage, ExtractedAttachment } from "../../formats/mime/decode.ts";
import type { Treatments } from "../../formats/mime/treatments.ts";
import { keepFetched } from "../agent/keep.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleByNumber } from "../store/articles.ts";
import { isOnlyCopy, recordUse, storedBody } from "../store/bodies.ts";
import { ifWritable } from "../store/faults.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { originsOf } from "../store/links.ts";
import type { Store } from "../store/store.ts";
import { refOf } from "../sync/source-marks.ts";

type Sources = Pick<Parts, "store" | "servers">;
type Decoder = typeof import("../../formats/mime/decode.ts");
const DECODER = new URL("../../formats/mime/decode.js", import.meta.url);

export function requireArticle(store: Store, group: GroupRow, number: number): ArticleRow {
  const row = articleByNumber(store, group.id, number);
  if (!row) throw new Refusal("unknown", `"${group.fullName}" has no article ${number}.`);
  return row;
}

/** The real articles that a row stands for: itself, unless it is in a virtual group. */
export function realArticles(store: Store, row: ArticleRow): ArticleRow[] {
  const origins = originsOf(store, row.id);
  return origins.length > 0 ? origins : [row];
}

/** A message's own bytes: from the store if it has them, else from the first source that does. */
export async function rawMessage(parts: Sources, row: ArticleRow): Promise<Uint8Array> {
  const copies = realArticles(parts.store, row);
  for (const copy of copies) {
    const stored = storedBody(parts.store, copy.id);
    if (!stored) continue;
    if (!isOnlyCopy(parts.store, copy.id))
      ifWritable(() => parts.store.jot(() => recordUse(parts.store, copy.id, parts.servers.now())));
    return stored;
  }
  const failures: unknown[] = [];
  for (const copy of copies) {
    try {
      return await fetchMessage(parts, copy);
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures[0];
}

/** The message, if it can be had without a network. */
export async function messageAtHand(sources: Sources, row: ArticleRow): Promise<Uint8Array | undefined> {
  const { store, servers } = sources;
  for (const copy of realArticles(store, row)) {
    const isLocal = servers.find(groupById(store, copy.groupId)?.server ?? "")?.config.type.remote === false;
    const raw =
      storedBody(store, copy.id) ?? (isLocal ? await fetchMessage(sources, copy).catch(() => undefined) : undefined);
    if (raw) return raw;
  }
  return undefined;
}

async function fetchMessage(sources: Sources, row: ArticleRow): Promise<Uint8Array> {
  const { store, servers } = sources;
  const group = groupById(store, row.groupId);
  const server = group && servers.find(group.server);
  if (!server) throw new SourceError("offline", `The server "${group?.server}" is no longer in the configuration.`);
  const fetched = await fetchedOrFailed(refOf(row), () =>
    server.backend.article(group.name, refOf(row), server.signal),
  );
  if (server.config.type.remote) ifWritable(() => keepFetched(store, [[row, fetched]], "cached", servers.now()));
  if ("error" in fetched) throw fetched.error;
  return fetched.raw;
}

export function decode(
  { offload }: Parts,
  raw: Uint8Array,
  remoteImages: boolean,
  treatments: Treatments = {},
): Promise<DecodedMessage> {
  return offload<Decoder>(DECODER, "urgent")("decodeMessage", raw, { ...treatments, remoteImages });
}

export async function attachment({ offload }: Parts, raw: Uint8Array, position: number): Promise<ExtractedAttachment> {
  const found = await offload<Decoder>(DECODER, "urgent")("extractAttachment", raw, position - 1);
  if (!found) throw new Refusal("unknown", `The message holds no attachment ${position}.`);
  return found;
}
