import { readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { patchHeaders, type Enclosure } from "../../formats/compose/letter.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import { Refusal } from "../refusal.ts";
import { saveDraft, type Draft, type DraftFile, type DraftState } from "../store/drafts.ts";
import type { Bureau } from "./bureau.ts";
import { saveEnclosure } from "./files.ts";
import { personalise } from "./personalise.ts";

export interface DraftChange {
  headers?: Record<string, string | null>;
  body?: string;
  identity?: string;
  server?: string;
  personalise?: boolean;
}

const EDITABLE: DraftState[] = ["draft", "refused"];
const HINDRANCES: Record<DraftState, string> = {
  draft: "is not in the queue",
  refused: "was refused, and is a draft again",
  queued: "is in the queue. Cancel it there to get it back",
  sending: "is being sent",
  held: "may have been sent already, and waits in the queue for your decision",
  sent: "has been sent",
};

/** Works on a draft in its turn, if it is in one of these states. A refusal does not wait for the turn. */
export function withDraft<Result>(
  bureau: Bureau,
  id: number,
  states: DraftState[],
  work: (draft: Draft) => Promise<Result> | Result,
): Promise<Result> {
  const checked = (): Draft => {
    const draft = bureau.draft(id);
    if (!states.includes(draft.state)) throw new Refusal("conflict", `Draft ${id} ${HINDRANCES[draft.state]}.`);
    return draft;
  };
  checked();
  return bureau.inTurn(id, () => work(checked()));
}

function edit(bureau: Bureau, id: number, change: (draft: Draft) => Promise<Draft> | Draft): Promise<Draft> {
  const { store, servers } = bureau.parts;
  return withDraft(bureau, id, EDITABLE, async (draft) =>
    saveDraft(store, { ...(await change(draft)), state: "draft", updatedAt: servers.now() }),
  );
}

export function changeDraft(bureau: Bureau, id: number, change: DraftChange): Promise<Draft> {
  return edit(bureau, id, (draft) => {
    const { body = draft.body, identity, server } = change;
    const headers = patchHeaders(draft.headers, change.headers ?? {});
    if (body.trim() !== "" || headers.subject !== draft.headers.subject) refuseResend(draft);
    if (server !== undefined && !bureau.newsServers.includes(server))
      throw new Refusal("invalid", `There is no news server "${server}" in the configuration.`);
    const changed = { ...draft, headers, body, server: server ?? draft.server };
    if (identity === undefined) return change.personalise ? personalise(bureau, changed) : changed;
    // Naming an identity overrules a From that was typed.
    const { from: _typed, ...rest } = headers;
    const { from: _styled, ...styled } = draft.styling.headers;
    return personalise(bureau, {
      ...changed,
      headers: rest,
      styling: { ...draft.styling, headers: styled },
      identity,
      identityChosen: true,
    });
  });
}

export function attach(bureau: Bureau, id: number, file: Enclosure): Promise<Draft> {
  return edit(bureau, id, async (draft) => {
    refuseResend(draft);
    if (draft.files.reduce((sum, { bytes }) => sum + bytes, file.content.length) > limits.attachmentBytes)
      throw new Refusal(
        "too large",
        `The attachments would be over the limit of ${printBytes(limits.attachmentBytes)}.`,
      );
    return { ...draft, files: [...draft.files, await saveEnclosure(bureau.folderOf(draft), file)] };
  });
}

export async function detach(bureau: Bureau, id: number, fileId: string): Promise<Draft> {
  const changed = await edit(bureau, id, (draft) => {
    refuseResend(draft);
    const file = fileOf(draft, fileId);
    return { ...draft, files: draft.files.filter((each) => each !== file) };
  });
  await rm(join(bureau.folderOf(changed), fileId), { force: true });
  return changed;
}

export async function attached(bureau: Bureau, id: number, fileId: string): Promise<Enclosure> {
  const draft = bureau.draft(id);
  const file = fileOf(draft, fileId);
  return { ...file, content: await readFile(join(bureau.folderOf(draft), file.id)) };
}

export function discard(bureau: Bureau, id: number): Promise<void> {
  return withDraft(bureau, id, [...EDITABLE, "sent"], (draft) => bureau.remove(draft));
}

function fileOf({ id, files }: Draft, fileId: string): DraftFile {
  const file = files.find((each) => each.id === fileId);
  if (!file) throw new Refusal("unknown", `Draft ${id} has no such attachment.`);
  return file;
}

function refuseResend({ form }: Draft): void {
  if (form === "resend")
    throw new Refusal(
      "invalid",
      "A resent message goes out as it came, so only its recipients can be changed. Forward it instead.",
    );
}
