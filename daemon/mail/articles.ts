import { randomUUID } from "node:crypto";
import { printMboxEntry } from "../../formats/mbox/print.ts";
import { isMark } from "../marks/names.ts";
import type { Parts } from "../parts.ts";
import { rawMessage } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById, articleByNumber } from "../store/articles.ts";
import { depositOf, forgetReceipts } from "../store/deposits.ts";
import type { GroupRow } from "../store/groups.ts";
import { refOf } from "../sync/source-marks.ts";
import { deposit, underReceipts } from "./deposit.ts";
import { atDesk } from "./desk.ts";
import { identify } from "./identify.ts";
import type { Chosen } from "./removal.ts";

// Messages that come from a client, or go to one.

export function acceptMessage(parts: Parts, group: GroupRow, raw: Uint8Array, marks: string[]): Promise<ArticleRow> {
  return stored(parts, raw, async (receipt) => {
    await deposit(parts, parts.servers.require(group.server), group.name, [{ receipt, raw, marks }]);
  });
}

/** The new text has the old one's marks. It has its number too, unless the store makes it a new article. */
export function replaceMessage(
  parts: Parts,
  group: GroupRow,
  { id, number }: ArticleRow,
  raw: Uint8Array,
): Promise<ArticleRow> {
  const { store } = parts;
  const replace = (receipt: string): Promise<void> =>
    atDesk(parts, group, async (desk) => {
      await desk.sync();
      const row = articleById(store, id);
      if (!row) throw new Refusal("gone", `Article ${number} has just left "${group.fullName}".`);
      const message = { raw, marks: marksOf(row).filter(isMark) };
      const intent = { receipt, marks: row.marks, ...identify(raw) };
      await underReceipts(parts, desk, [intent], () =>
        desk.writer.replace(group.name, refOf(row), message, desk.signal),
      );
    });
  return stored(parts, raw, replace, () => articleByNumber(store, group.id, number));
}

async function stored(
  { store, scheduler }: Parts,
  raw: Uint8Array,
  put: (receipt: string) => Promise<void>,
  otherwise?: () => ArticleRow | undefined,
): Promise<ArticleRow> {
  if (!/^[!-9;-~]+:/.test(Buffer.from(raw.subarray(0, 200)).toString("latin1"))) {
    throw new Refusal("invalid", "The body is not a message: it must start with a header.");
  }
  const receipt = `client ${randomUUID()}`;
  try {
    await put(receipt);
    await scheduler.refreshVirtual();
    const row = articleById(store, depositOf(store, receipt)?.articleId ?? 0) ?? otherwise?.();
    if (!row)
      throw new Refusal("conflict", "The store took the message, but does not list it yet. Do not send it again.");
    return row;
  } finally {
    forgetReceipts(store, receipt);
  }
}

/** Articles as an mboxrd file, a message at a time. */
export async function* asMbox(parts: Parts, chosen: Chosen[]): AsyncGenerator<Uint8Array> {
  for (const { id } of chosen) {
    await parts.store.turn();
    const row = articleById(parts.store, id);
    if (row) yield printMboxEntry(await rawMessage(parts, row), parts.servers.now());
  }
}
