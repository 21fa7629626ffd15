import { randomUUID } from "node:crypto";
import { printMboxEntry } from "../../formats/mbox/print.ts";
import type { Parts } from "../parts.ts";
import { rawMessage } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { depositOf, forgetReceipts } from "../store/deposits.ts";
import type { GroupRow } from "../store/groups.ts";
import { deposit } from "./deposit.ts";
import type { Chosen } from "./removal.ts";

// Messages that come from a client, or go to one.

export async function acceptMessage(
  parts: Parts,
  group: GroupRow,
  raw: Uint8Array,
  marks: string[],
): Promise<ArticleRow> {
  const { store, servers, scheduler } = parts;
  requireMessage(raw);
  const receipt = `client ${randomUUID()}`;
  try {
    await deposit(parts, servers.require(group.server), group.name, [{ receipt, raw, marks }]);
    await scheduler.refreshVirtual();
    return requireListed(articleById(store, depositOf(store, receipt)?.articleId ?? 0));
  } finally {
    forgetReceipts(store, receipt);
  }
}

export function requireMessage(raw: Uint8Array): void {
  if (!/^[!-9;-~]+:/.test(Buffer.from(raw.subarray(0, 200)).toString("latin1")))
    throw new Refusal("invalid", "The body is not a message: it must start with a header.");
}

export function requireListed(stored: ArticleRow | undefined): ArticleRow {
  if (stored) return stored;
  throw new Refusal("conflict", "The store took the message, but does not list it yet. Do not send it again.");
}

/** Articles as an mboxrd file, a message at a time. */
export async function* asMbox(parts: Parts, chosen: Chosen[]): AsyncGenerator<Uint8Array> {
  for (const { id } of chosen) {
    await parts.store.turn();
    const row = articleById(parts.store, id);
    if (row) yield printMboxEntry(await rawMessage(parts, row), parts.servers.now());
  }
}
