import { randomUUID } from "node:crypto";
import { mkdir, open, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Enclosure } from "../../formats/compose/letter.ts";
import type { DraftFile } from "../store/drafts.ts";

// A draft's folder holds its attachments, and these two.
export const FACTS = "original.json";
export const MESSAGE = "message.eml";

/** Resolves once the file would survive a power cut. */
export async function saveFile(folder: string, name: string, content: Uint8Array | string): Promise<void> {
  const file = join(folder, name);
  const made = await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(`${file}~`, content, { mode: 0o600 });
  await flush(`${file}~`);
  await rename(`${file}~`, file);
  await Promise.all((made ? [folder, dirname(folder), dirname(made)] : [folder]).map(flush));
}

export async function saveEnclosure(folder: string, { content, ...about }: Enclosure): Promise<DraftFile> {
  const id = randomUUID();
  await saveFile(folder, id, content);
  return { id, ...about, bytes: content.length };
}

async function flush(path: string): Promise<void> {
  const handle = await open(path, "r");
  await handle.sync().finally(() => handle.close());
}
