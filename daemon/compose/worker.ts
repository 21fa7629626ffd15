import { isAscii } from "node:buffer";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Headers, Kind, Letter } from "../../formats/compose/letter.ts";
import { mailboxesIn, printMailboxes } from "../../formats/compose/mailboxes.ts";
import { listIn, readOriginal, textIn, type Original } from "../../formats/compose/original.ts";
import { judge, type Facts, type Personalities } from "../../formats/compose/personality.ts";
import { isAddressHeader } from "../../formats/compose/print-head.ts";
import { printMessage, type Outgoing } from "../../formats/compose/print-message.ts";
import { startLetter, type Occasion, type Source } from "../../formats/compose/start.ts";
import { limits } from "../../formats/limits.ts";
import type { Parcel } from "../mail/deposit.ts";
import { identify } from "../mail/identify.ts";
import type { DraftFile } from "../store/drafts.ts";
import { FACTS, MESSAGE, saveEnclosure, saveFile } from "./files.ts";

// The parts of writing whose cost grows with a message. They run in a worker thread.

export type RawSource = Omit<Source, "original"> & { raw: Uint8Array };

export async function begin(
  folder: string,
  occasion: Occasion,
  groups: string[],
  given: RawSource[],
): Promise<Letter & { files: DraftFile[] }> {
  const [first, ...rest] = given.map((source) => ({ ...source, original: readOriginal(source.raw) }));
  const start = first ? startLetter(occasion, [first, ...rest]) : { headers: {}, body: "", files: [] };
  await saveFile(folder, FACTS, JSON.stringify(factsOf(groups, first?.original)));
  const files: DraftFile[] = [];
  for (const file of start.files) files.push(await saveEnclosure(folder, file));
  return { ...start, files };
}

function factsOf(groups: string[], original: Original | undefined): Facts {
  if (!original) return { groups, headers: {}, text: "" };
  const shown = (name: string): string =>
    (isAddressHeader(name) && printMailboxes(mailboxesIn(listIn(original, name)))) || textIn(original, name);
  const headers = Object.fromEntries(Array.from(original.head.keys(), (name) => [name, shown(name)]));
  return { groups, headers, text: original.text.slice(0, limits.conditionTextChars) };
}

export async function judgeDraft(
  folder: string,
  personalities: Personalities,
  kind: Kind,
  headers: Headers,
): Promise<ReturnType<typeof judge> & { facts: Facts }> {
  const facts = JSON.parse(await readFile(join(folder, FACTS), "utf8")) as Facts;
  return { ...judge(personalities, kind, facts, headers), facts: { ...facts, text: "" } };
}

/** Writes the message into the folder. */
export async function seal(
  folder: string,
  outgoing: Omit<Outgoing, "files">,
  saved: DraftFile[],
): Promise<{ eightBit: boolean }> {
  const files = await Promise.all(
    saved.map(async (file) => ({ ...file, content: await readFile(join(folder, file.id)) })),
  );
  const message = printMessage({ ...outgoing, files });
  await saveFile(folder, MESSAGE, message);
  return { eightBit: !isAscii(message) };
}

/** In shared memory, so that the main thread does not copy it on its way to a store's worker. */
export async function readSealed(folder: string): Promise<Pick<Parcel, "raw" | "identified">> {
  const message = await readFile(join(folder, MESSAGE));
  const raw = new Uint8Array(new SharedArrayBuffer(message.length));
  raw.set(message);
  return { raw, identified: identify(message) };
}
