import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { z } from "zod";
import type { FilingHeader } from "../../../formats/mbox/filing.ts";
import { parseStored } from "../stored-json.ts";
import type { Format } from "./layouts.ts";
import { hasPlace } from "./records.ts";

/** A file of many messages, and how to read it. */
export interface MailboxFile {
  mailbox: string;
  format: Format;
  /** The header that gives groups and numbers. Unless it is X-Gnus-Newsgroup, all messages are in `INBOX`. */
  filedBy: FilingHeader | null;
}

/** A mailbox, and the two files of its index. */
export interface Files extends MailboxFile {
  records: string;
  state: string;
}

const IndexState = z.object({
  version: z.literal(2),
  /** The file as it was when last read. */
  seen: z.object({ stamp: z.string(), inode: z.number(), size: z.number() }),
  place: z.object({ records: z.number(), crc: z.number() }),
  /** Where the last message in the index ends, or 0. */
  end: z.number(),
  /** What comes after it: nothing, more to read, or a message that may be half written. */
  rest: z.enum(["nothing", "unread", "unfinished"]),
  /** The file has been read to its end before, perhaps in another form. */
  familiar: z.boolean(),
  /** The last message that was taken though it looked unfinished. After a rewrite it need not wait again. */
  raggedHash: z.string(),
  /** A group stays when a rewrite empties it, so that its sync can tell that the articles have gone. */
  groups: z.array(z.object({ name: z.string(), articles: z.number(), high: z.number() })),
});
export type IndexState = z.infer<typeof IndexState>;

/** The state from which the whole file is read. */
export function blankState(seen: IndexState["seen"], former: IndexState | null): IndexState {
  return {
    version: 2,
    seen,
    place: { records: 0, crc: 0 },
    end: 0,
    rest: "unread",
    familiar: former?.familiar ?? false,
    raggedHash: former?.raggedHash ?? "",
    groups: former?.groups.map((group) => ({ ...group, articles: 0 })) ?? [],
  };
}

/** Null when the index is lost or damaged. */
export function loadState(files: Files): IndexState | null {
  try {
    const state = parseStored(IndexState, readFileSync(files.state, "utf8"));
    return state && hasPlace(files.records, state.place) ? state : null;
  } catch {
    return null;
  }
}

export function saveState(files: Files, state: IndexState): void {
  writeFileSync(`${files.state}.new`, JSON.stringify(state), { mode: 0o600 });
  renameSync(`${files.state}.new`, files.state);
}
