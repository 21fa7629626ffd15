import { readFile, stat } from "node:fs/promises";
import { parseActive } from "../../formats/active.ts";
import { limits } from "../../formats/limits.ts";

/** The groups that an active file names. The messages are the truth, so a file that cannot be read just names none. */
export async function activeNames(file: string): Promise<string[]> {
  try {
    const stats = await stat(file);
    if (!stats.isFile() || stats.size > limits.activeBytes) return [];
    return parseActive(await readFile(file)).map(({ name }) => name);
  } catch {
    return [];
  }
}
