import type { Kind } from "../../formats/compose/letter.ts";
import { addressKey } from "../../formats/compose/mailboxes.ts";
import { fromNumbers } from "../../formats/ranges.ts";
import { deposit } from "../mail/deposit.ts";
import { articleById } from "../store/articles.ts";
import { forgetReceipts } from "../store/deposits.ts";
import { rememberIdentity, saveDraft, type Dispatch, type Draft } from "../store/drafts.ts";
import { groupById } from "../store/groups.ts";
import type { Bureau } from "./bureau.ts";
import { archiveOf } from "./seal.ts";

// What follows once a message has really been sent. Each step can be repeated after a crash.

const MARKS: Partial<Record<Kind, string>> = {
  reply: "reply",
  "wide-reply": "reply",
  followup: "reply",
  forward: "forward",
  resend: "resent",
  retry: "retried",
};

export async function recordSent(
  { parts: { store, marks } }: Bureau,
  draft: Draft,
  { envelope }: Dispatch,
): Promise<void> {
  const mark = MARKS[draft.kind];
  for (const { id } of draft.articles) {
    const row = articleById(store, id);
    const group = row && groupById(store, row.groupId);
    if (group && mark) await marks.change(group, fromNumbers([row.number]), { add: [mark], remove: [] });
  }
  store.write(() => envelope.to.forEach((address) => rememberIdentity(store, addressKey(address), draft.identity)));
}

/** Files the next of the copies. */
export async function fileCopy(bureau: Bureau, draft: Draft, dispatch: Dispatch): Promise<Draft> {
  const { store } = bureau.parts;
  const [id = "", ...gcc] = dispatch.gcc;
  const { server, name } = archiveOf(bureau, id);
  const receipt = `gcc ${draft.folder} ${id}`;
  const message = await bureau.worker()("readSealed", bureau.folderOf(draft));
  await deposit(bureau.parts, server, name, [{ ...message, receipt, marks: ["read"] }]);
  return store.write(() => {
    forgetReceipts(store, receipt);
    return saveDraft(store, { ...draft, dispatch: { ...dispatch, gcc } });
  });
}
