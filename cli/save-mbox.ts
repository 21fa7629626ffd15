import { once } from "node:events";
import { open, type FileHandle } from "node:fs/promises";
import { withDotLock } from "../backends/local/dot-lock.ts";
import type { Client } from "../client/client.ts";
import { contains, fromNumbers, parseRange, printRange } from "../formats/ranges.ts";
import { take } from "./arguments.ts";

const IN_REQUEST = { articles: 200, bytes: 16 * 1024 * 1024 };

/** Appends a group's articles, or a range of them, to an mbox. If that fails, the file is left as it was. */
export async function saveMbox(
  client: Client,
  group: string,
  articles: string | undefined,
  file: string,
): Promise<number> {
  // All are listed first: if the file is the group's own, what is saved arrives as new articles.
  const wanted = await take(portions(client, group, articles));
  const write = async (put: (bytes: Uint8Array) => Promise<unknown>): Promise<void> => {
    for (const numbers of wanted) await put(await client.mail.mbox(group, printRange(fromNumbers(numbers))));
  };
  if (file === "-") await write(async (bytes) => process.stdout.write(bytes) || once(process.stdout, "drain"));
  else await withDotLock(file, new AbortController().signal, () => append(file, write));
  if (articles !== undefined && file !== "-") await client.mark(group, { articles, add: ["save"] });
  return wanted.reduce((count, { length }) => count + length, 0);
}

async function* portions(client: Client, group: string, articles: string | undefined): AsyncGenerator<number[]> {
  const range = articles === undefined ? undefined : parseRange(articles);
  let [numbers, bytes]: [number[], number] = [[], 0];
  for await (const article of client.articles(group, { show: "all", hidden: true, limit: 1000 })) {
    if (range && article.number > (range.at(-1)?.[1] ?? 0)) break;
    if (range && !contains(range, article.number)) continue;
    numbers.push(article.number);
    bytes += article.bytes;
    if (numbers.length < IN_REQUEST.articles && bytes < IN_REQUEST.bytes) continue;
    yield numbers;
    [numbers, bytes] = [[], 0];
  }
  if (numbers.length > 0) yield numbers;
}

async function append(
  file: string,
  write: (put: (bytes: Uint8Array) => Promise<unknown>) => Promise<void>,
): Promise<void> {
  const handle = await open(file, "a+", 0o600);
  const { size } = await handle.stat();
  try {
    if (size > 0 && (await textAt(handle, 0, 5)) !== "From ")
      throw new Error(`${file} is not an mbox, so it was left alone.`);
    const end = await textAt(handle, Math.max(size - 3, 0), 3);
    if (size > 0 && !/\n\r?\n$/.test(end)) await handle.appendFile(end.endsWith("\n") ? "\n" : "\n\n");
    await write((bytes) => handle.appendFile(bytes));
    await handle.sync();
  } catch (error) {
    if ((await handle.stat()).size > size) await handle.truncate(size);
    throw error;
  } finally {
    await handle.close();
  }
}

async function textAt(handle: FileHandle, position: number, length: number): Promise<string> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, position);
  return buffer.toString("latin1", 0, bytesRead);
}
