import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { newsgroupsIn } from "../../formats/compose/mailboxes.ts";
import { Refusal } from "../refusal.ts";
import { articleByMessageId } from "../store/articles.ts";
import type { Dispatch, Draft } from "../store/drafts.ts";
import type { Server } from "../sync/server.ts";
import type { Bureau } from "./bureau.ts";
import { MESSAGE } from "./files.ts";
import { sendBySendmail } from "./sendmail.ts";
import type { Handover } from "./smtp.ts";

// The two ways out, mail and news.

/** An identity without `smtp` or `sendmail` uses that of the default one. */
export function mailerOf(bureau: Bureau, draft: Draft): (handover: Handover) => Promise<void> {
  for (const { smtp, sendmail } of [draft.identity, bureau.defaultIdentity].map((name) => bureau.identity(name))) {
    if (smtp) return async (handover) => (await import("./smtp.ts")).sendBySmtp(smtp, handover);
    if (sendmail) return (handover) => sendBySendmail(sendmail, handover);
  }
  throw new Refusal(
    "conflict",
    `The identity "${draft.identity}" cannot send mail. Give it "smtp" or "sendmail" in the configuration.`,
  );
}

export function newsServerOf(bureau: Bureau, draft: Draft): Server {
  const { newsServers } = bureau;
  const name = draft.server ?? bureau.identity(draft.identity).news ?? newsServers[0];
  if (name !== undefined && newsServers.includes(name)) return bureau.parts.servers.require(name);
  throw new Refusal(
    "conflict",
    `There is no news server ${name === undefined ? "" : `"${name}" `}in the configuration to post to.`,
  );
}

/** Sends a message the next of its ways. A `SourceError` that is `refused` means that it surely was not taken. */
export async function handOver(
  bureau: Bureau,
  draft: Draft,
  { left: [way], envelope, eightBit }: Dispatch,
  { committing, signal }: Pick<Handover, "committing" | "signal">,
): Promise<void> {
  const file = join(bureau.folderOf(draft), MESSAGE);
  if (way === "mail") return mailerOf(bureau, draft)({ file, envelope, eightBit, committing, signal });
  const { backend, config } = newsServerOf(bureau, draft);
  if (!backend.post) throw new Refusal("conflict", `The server "${config.name}" takes no posts.`);
  await backend.post(await readFile(file), committing, signal);
}

/** Whether a message in doubt arrived; undefined if nobody can tell. Mail did if a copy has come back to some group. */
export async function hasArrived(
  bureau: Bureau,
  draft: Draft,
  { left: [way], done, messageId }: Dispatch,
  signal: AbortSignal,
): Promise<boolean | undefined> {
  if (way === "news")
    return newsServerOf(bureau, draft).backend.wasPosted?.(
      messageId,
      newsgroupsIn(draft.headers.newsgroups ?? ""),
      signal,
    );
  return done.length === 0 && articleByMessageId(bureau.parts.store, messageId, 0) ? true : undefined;
}
