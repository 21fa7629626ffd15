import { randomBytes } from "node:crypto";
import { valueOf } from "../../formats/compose/letter.ts";
import { addressKey } from "../../formats/compose/mailboxes.ts";
import { envelopeOf, newMessageId } from "../../formats/compose/print-message.ts";
import { excerpt } from "../../formats/errors.ts";
import { writerOf } from "../mail/desk.ts";
import { Refusal } from "../refusal.ts";
import type { Draft, Way } from "../store/drafts.ts";
import { readNote, writeNote } from "../store/servers.ts";
import type { Store } from "../store/store.ts";
import type { Server } from "../sync/server.ts";
import type { Bureau } from "./bureau.ts";
import { identityWith } from "./personalise.ts";
import { mailerOf, newsServerOf } from "./ways.ts";

const CANCEL_SECRET = ["#compose", "cancelSecret"] as const;

/** Checks a draft and makes its message. What has gone one way already goes only the other, under the same id. */
export async function seal(bureau: Bureau, given: Draft, date: number): Promise<Draft> {
  const { headers, body, form, files, dispatch: earlier } = given;
  const envelope = envelopeOf(headers);
  const draft = { ...given, identity: senderOf(bureau, given, envelope.from) };
  const done = earlier?.done ?? [];
  const ways: Way[] = [
    ...(headers.newsgroups ? ["news" as const] : []),
    ...(envelope.to.length > 0 ? ["mail" as const] : []),
  ];
  const left = ways.filter((way) => !done.includes(way));
  if (left.includes("mail")) mailerOf(bureau, draft);
  if (left.includes("news")) newsServerOf(bureau, draft);
  const gcc = [
    ...new Set(
      valueOf(headers, "gcc")
        .split(/\s*,\s*(?=[^\s,:]+:)/)
        .filter(Boolean),
    ),
  ];
  for (const id of gcc) archiveOf(bureau, id);

  // A news server remembers the ids of posts that it rejected, so each new attempt has a new one.
  const messageId = earlier && done.length > 0 ? earlier.messageId : newMessageId(envelope.from);
  const outgoing = { headers, body, form, messageId, date, secret: cancelSecret(bureau.parts.store) };
  const { eightBit } = await bureau.worker()("seal", bureau.folderOf(draft), outgoing, files);
  return { ...draft, dispatch: { messageId, envelope, eightBit, left, done, inDoubt: false, gcc, failures: 0 } };
}

/** A From that was typed takes the message through the server of the identity with that address. */
function senderOf(bureau: Bureau, { identity }: Draft, from: string): string {
  const isSame = addressKey(bureau.settings.identities[identity]?.address ?? "") === addressKey(from);
  return isSame ? identity : (identityWith(bureau, from) ?? identity);
}

export function archiveOf({ parts: { servers } }: Bureau, id: string): { server: Server; name: string } {
  const [, serverName = "", name] = /^([^:]+):(.+)$/.exec(id) ?? [];
  const server = servers.find(serverName);
  if (!server || !name)
    throw new Refusal("invalid", `${excerpt(id)} in "gcc" is not SERVER:NAME, with one of the servers.`);
  if (!server.unplugged) writerOf(server);
  return { server, name };
}

function cancelSecret(store: Store): string {
  const secret = readNote(store, ...CANCEL_SECRET) ?? randomBytes(32).toString("base64");
  writeNote(store, ...CANCEL_SECRET, secret);
  return secret;
}
