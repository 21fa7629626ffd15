import { createHash } from "node:crypto";
import type { Logger } from "pino";
import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import { Chore } from "../chore.ts";
import { isMark } from "../marks/names.ts";
import type { Parts } from "../parts.ts";
import { rawMessage } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { articleById, articleByNumber } from "../store/articles.ts";
import { depositOf, depositsUnder, forgetReceipts } from "../store/deposits.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { refOf } from "../sync/source-marks.ts";
import { requireListed, requireMessage } from "./articles.ts";
import { claimArrivals, underReceipts } from "./deposit.ts";
import { atDesk, type Desk, type MailParts } from "./desk.ts";
import { identify } from "./identify.ts";

// A maildir or an IMAP server can only add the new text and then remove the old. The receipt names the old article and
// its content, so that a replacement that was cut off between the two can be finished.

const REPLACE = "replace ";

async function receiptFor(parts: MailParts, old: ArticleRow): Promise<string> {
  const hash = createHash("sha256").update(await rawMessage(parts, old));
  return `${REPLACE}${old.id} ${hash.digest("base64url")}`;
}

/** The new text has the old one's marks. It has its number too, unless the store makes it a new article. */
export async function replaceMessage(
  parts: Parts,
  group: GroupRow,
  { id, number }: ArticleRow,
  raw: Uint8Array,
): Promise<ArticleRow> {
  const { store, scheduler } = parts;
  requireMessage(raw);
  const newId = await atDesk(parts, group, async (desk) => {
    await finishAtDesk(parts, desk);
    await desk.sync();
    const old = articleById(store, id);
    if (!old) throw new Refusal("gone", `Article ${number} has just left "${group.fullName}".`);
    const receipt = await receiptFor(parts, old);
    const message = { raw, marks: marksOf(old).filter(isMark) };
    await underReceipts(parts, desk, [{ receipt, marks: old.marks, ...identify(raw) }], () =>
      desk.writer.replace(group.name, refOf(old), message, desk.signal),
    );
    const arrived = depositOf(store, receipt)?.articleId;
    forgetReceipts(store, receipt);
    return arrived;
  });
  await scheduler.refreshVirtual();
  return requireListed(articleById(store, newId ?? 0) ?? articleByNumber(store, group.id, number));
}

/** The chore of finishing the replacements that were cut off. It runs whenever a server is reached. */
export function finishReplacements(parts: MailParts & Pick<Parts, "scheduler">, log: Logger): Chore {
  const { store, servers, scheduler } = parts;
  async function finishAll(): Promise<void> {
    for (const groupId of new Set(depositsUnder(store, REPLACE).map((each) => each.groupId))) {
      const group = groupById(store, groupId);
      const server = group && servers.find(group.server);
      if (!group || !server?.writable || server.outage) continue;
      await atDesk(parts, group, (desk) => finishAtDesk(parts, desk)).catch((error: unknown) =>
        log.warn({ source: group.fullName }, `The old text of a replaced article is still there: ${messageOf(error)}`),
      );
    }
    await scheduler.refreshVirtual();
  }
  const chore = new Chore(finishAll, (error) => log.error(messageOf(error)));
  scheduler.on("reached", () => {
    if (depositsUnder(store, REPLACE).length > 0) chore.wake();
  });
  return chore;
}

async function finishAtDesk(parts: MailParts, { group, writer, signal, sync }: Desk): Promise<void> {
  const { store } = parts;
  for (const { receipt } of depositsUnder(store, REPLACE).filter(({ groupId }) => groupId === group.id)) {
    await sync();
    await claimArrivals(parts, group);
    const old = articleById(store, Number.parseInt(receipt.slice(REPLACE.length)));
    const fresh = articleById(store, depositOf(store, receipt)?.articleId ?? 0);
    // In a store that replaces in place, the old article has the new content.
    if (old && fresh && (await receiptFor(parts, old)) === receipt) {
      await writer.remove(group.name, [refOf(old)], signal).catch((error: unknown) => {
        if (error instanceof SourceError && error.fault === "refused") forgetReceipts(store, receipt);
        throw error;
      });
      await sync();
    }
    forgetReceipts(store, receipt);
  }
}
