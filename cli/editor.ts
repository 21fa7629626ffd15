import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Client, Draft } from "../client/client.ts";
import { headerChanges, parseEditFile, printEditFile } from "../formats/compose/edit-file.ts";
import { messageOf } from "../formats/errors.ts";
import { decodeSavedFile } from "../formats/saved-file.ts";

/** Opens a draft in the user's editor and saves the result. Gives the same object if nothing was changed. */
export async function editDraft(client: Client, draft: Draft): Promise<Draft> {
  const editor = process.env.VISUAL || process.env.EDITOR || "vi";
  const folder = mkdtempSync(join(tmpdir(), "tidings-"));
  const file = join(folder, `draft-${draft.id}.eml`);
  const before = printEditFile(draft);
  writeFileSync(file, before, { mode: 0o600 });
  const { status } = spawnSync("/bin/sh", ["-c", `${editor} "$@"`, "editor", file], { stdio: "inherit" });
  const after = decodeSavedFile(readFileSync(file));
  const edited =
    after === before
      ? draft
      : await save(client, draft, after).catch((error: unknown) => {
          throw new Error(`${messageOf(error)} What you wrote is in ${file}.`, { cause: error });
        });
  rmSync(folder, { recursive: true });
  if (status !== 0) throw new Error(`The editor (${editor}) failed, so nothing was sent. $EDITOR names another.`);
  return edited;
}

async function save(client: Client, draft: Draft, text: string): Promise<Draft> {
  const { headers, body } = parseEditFile(text);
  return client.drafts.change(draft.id, { headers: headerChanges(draft.headers, headers), body });
}
