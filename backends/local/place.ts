import { stat } from "node:fs/promises";

/** For `Writer.placeOf`: the same for a file or folder by whatever path or link it is reached. */
export async function placeOnDisk(path: string | null | undefined, within = ""): Promise<string | undefined> {
  const found = path ? await stat(path, { bigint: true }).catch(() => undefined) : undefined;
  return found && `disk ${found.dev} ${found.ino} ${within}`;
}
