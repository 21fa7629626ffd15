import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { dataFiles } from "../../config/places.ts";
import { messageOf } from "../../formats/errors.ts";
import { contentsOf, damageIn, discrepanciesIn } from "../store/audit.ts";
import { draftById, DRAFT_STATES, draftsAfter, type Draft } from "../store/drafts.ts";
import { storageFaultOf } from "../store/faults.ts";
import { migrations } from "../store/migrations.ts";
import { Store } from "../store/store.ts";
import { note, ok, orWell, problem, type Verdict } from "./finding.ts";

const REPAIR =
  'Run "tidings doctor --repair": it sets the file aside, and builds a new one from all that can be read. Or go back to a backup with "tidings restore FOLDER".';

export interface Examination {
  verdicts: Verdict[];
  /** What a repair would mend. */
  damage?: string;
  /** It is sound and of this release, so other checks can read it. */
  isReadable: boolean;
}

/** Only reads, so the daemon may be running. */
export function checkDatabase(dataDir: string): Examination {
  const files = dataFiles(dataDir);
  const damaged = (damage: string): Examination => ({ verdicts: [problem(damage, REPAIR)], damage, isReadable: false });
  if (existsSync(files.damage)) return damaged(readFileSync(files.damage, "utf8"));
  if (!existsSync(files.database)) return { verdicts: [ok("It is made at the first start.")], isReadable: false };
  let store: Store | undefined;
  try {
    const opened = (store = new Store(files.database, "read"));
    const finding = damageIn(opened);
    if (finding !== undefined) return damaged(`The database ${files.database} is damaged (${finding}).`);
    if (opened.column("PRAGMA user_version")[0] !== migrations.length)
      return { verdicts: [note("An earlier release wrote it.", "The next start upgrades it.")], isReadable: false };
    const wrong = opened.snapshot(() => Array.from(discrepanciesIn(opened), ({ what }) => what)).join(" ");
    if (wrong) return damaged(`The database ${files.database} contradicts itself. ${wrong}`);
    const { articles, groups } = contentsOf(opened);
    const drafts = draftsAfter(opened, DRAFT_STATES, 0, -1).flatMap((draft) => checkDraft(opened, files.drafts, draft));
    return {
      verdicts: orWell(drafts, `Sound, and its counts agree. Articles: ${articles}. Groups: ${groups}.`),
      isReadable: true,
    };
  } catch (error) {
    if (storageFaultOf(error) === "damaged") return damaged(messageOf(error));
    if (error instanceof SyntaxError) return damaged(`The database ${files.database} holds a garbled draft.`);
    return { verdicts: [problem(messageOf(error))], isReadable: false };
  } finally {
    store?.close();
  }
}

function checkDraft(store: Store, folders: string, { id, folder, files, state, error }: Draft): Verdict[] {
  const missing = files
    .filter((file) => !existsSync(join(folders, folder, file.id)))
    // The daemon may have sent the draft, or taken the file off it, meanwhile.
    .filter((file) => draftById(store, id)?.files.some((each) => each.id === file.id));
  return [
    ...missing.map(({ filename }) => problem(`Draft ${id} has lost its file "${filename}".`, "Attach it again.")),
    ...(error === null ? [] : [note(`Draft ${id} (${state}): ${error}`)]),
  ];
}
