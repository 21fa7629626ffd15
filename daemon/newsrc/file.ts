import { readFileSync } from "node:fs";
import { LowSync } from "lowdb";
import { replaceFile } from "../../config/replace-file.ts";
import { decodeSavedFile } from "../../formats/saved-file.ts";

/** A JSON file behind lowdb. Its own adapter neither waits for the disk nor keeps the file private. */
export function jsonFile(file: string): LowSync<unknown> {
  return new LowSync<unknown>(
    {
      read: (): unknown => JSON.parse(decodeSavedFile(readFileSync(file))),
      write: (data) => replaceFile(file, `${JSON.stringify(data, null, 2)}\n`),
    },
    null,
  );
}
