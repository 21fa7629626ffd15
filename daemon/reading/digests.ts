import type { DigestPage } from "../../formats/mime/burst.ts";
import { deposit } from "../mail/deposit.ts";
import { writerOf } from "../mail/desk.ts";
import type { Parts } from "../parts.ts";
import { Refusal } from "../refusal.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { articleById } from "../store/articles.ts";
import { depositOf, forgetReceipts } from "../store/deposits.ts";
import type { GroupRow } from "../store/groups.ts";
import { rawMessage } from "./messages.ts";

type Burster = typeof import("../../formats/mime/burst.ts");
const BURSTER = new URL("../../formats/mime/burst.js", import.meta.url);

export async function digestPage(parts: Parts, row: ArticleRow, skip: number, limit: number): Promise<DigestPage> {
  return parts.offload<Burster>(BURSTER, "urgent")("listDigest", await rawMessage(parts, row), skip, skip + limit);
}

async function messagesOf(
  parts: Parts,
  row: ArticleRow,
  start: number,
  end: number,
): Promise<ReturnType<Burster["messagesOfDigest"]>> {
  return parts.offload<Burster>(BURSTER, "urgent")("messagesOfDigest", await rawMessage(parts, row), start, end);
}

/** `position` counts from 1. */
export async function digestMessage(parts: Parts, row: ArticleRow, position: number): Promise<Uint8Array> {
  const [raw] = (await messagesOf(parts, row, position - 1, position)).messages;
  if (!raw) throw new Refusal("unknown", `Article ${row.number} holds no message ${position}.`);
  return raw;
}

/** Files a digest's messages in a group, and leaves the digest as it is. After a failure, a second try adds only the rest. */
export async function burst(
  parts: Parts,
  row: ArticleRow,
  target: GroupRow,
): Promise<{ count: number; numbers: number[]; problems: string[] }> {
  const { store, servers, scheduler } = parts;
  const server = servers.require(target.server);
  writerOf(server);
  const { messages, problems } = await messagesOf(parts, row, 0, Infinity);
  if (messages.length === 0) throw new Refusal("conflict", `Article ${row.number} is no digest: it holds no messages.`);
  const prefix = `burst ${row.id} ${target.id} `;
  const parcels = messages.map((raw, index) => ({ receipt: `${prefix}${index}`, raw, marks: [] }));
  await deposit(parts, server, target.name, parcels);
  const numbers = parcels.flatMap(
    ({ receipt }) => articleById(store, depositOf(store, receipt)?.articleId ?? 0)?.number ?? [],
  );
  forgetReceipts(store, prefix);
  await scheduler.refreshVirtual();
  return { count: parcels.length, numbers, problems };
}
