import { createReadStream } from "node:fs";
import { opendir, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { parseActive } from "../formats/active.ts";

/** How far the search for mail goes, so that a home folder given by mistake is soon refused. */
const MOST = { depth: 6, folders: 2000, files: 200, samples: 5, bytes: 16_384 };
const ARTICLE = /^[1-9]\d*(\.gz)?$/;
const MAIL_HEADER = /^(from|subject|date|message-id|received|return-path|path):/im;

interface Contents {
  folders: string[];
  /** Names of files that are not articles. */
  files: Set<string>;
  /** A few of the numbered files. */
  articles: string[];
}

/** The back end that reads a directory. */
export async function backendForDirectory(directory: string): Promise<string> {
  const top = await contentsOf(directory);
  if (isMaildir(top)) return "nnmaildir";
  const active = top.files.has("active") ? parseActive(await startOf(join(directory, "active"))) : [];
  // nnfolder has an active file too, but a file for each group.
  if (active.length > 0) return active.some(({ name }) => top.files.has(name)) ? "nnfolder" : "nnml";
  const queue = below(directory, top, 1);
  let numbered = false;
  for (const [index, { path, depth }] of queue.entries()) {
    if (index === MOST.folders) break;
    const contents = await contentsOf(path).catch(() => undefined);
    if (!contents) continue;
    if (isMaildir(contents)) {
      if (!numbered) return "nnmaildir";
    } else if (!basename(path).startsWith(".")) {
      if (contents.files.has(".overview")) return "nnml";
      if (contents.files.has(".mh_sequences")) return "nnmh";
      numbered ||= await holdsMail(path, contents);
      if (depth < MOST.depth) queue.push(...below(path, contents, depth + 1));
    }
  }
  if (numbered) return "nnmh";
  if (await holdsMail(directory, top)) return "nndir";
  if (await holdsMbox(directory, top)) return "nnfolder";
  throw new Error(`${directory} holds no mail: it has no maildir, no mbox and no folder of numbered messages.`);
}

/** Archives drop empty folders, and `new` alone is a likely name for a folder of MH. */
function isMaildir({ folders }: Contents): boolean {
  return folders.includes("cur");
}

function below(path: string, { folders }: Contents, depth: number): { path: string; depth: number }[] {
  return folders.sort().map((name) => ({ path: join(path, name), depth }));
}

async function contentsOf(path: string): Promise<Contents> {
  const contents: Contents = { folders: [], files: new Set(), articles: [] };
  for await (const entry of await opendir(path, { bufferSize: 1024 })) {
    const isFolder = entry.isSymbolicLink()
      ? (await stat(join(path, entry.name)).catch(() => null))?.isDirectory()
      : entry.isDirectory();
    if (isFolder) contents.folders.push(entry.name);
    else if (!entry.isFile() && !entry.isSymbolicLink()) continue;
    else if (!ARTICLE.test(entry.name)) contents.files.add(entry.name);
    else if (contents.articles.length < MOST.samples) contents.articles.push(entry.name);
  }
  return contents;
}

/** Other things than mail have numbers for names, so a few of the files are looked into. */
async function holdsMail(path: string, { articles }: Contents): Promise<boolean> {
  for (const name of articles) {
    if (name.endsWith(".gz") || MAIL_HEADER.test((await startOf(join(path, name))).toString("latin1"))) return true;
  }
  return false;
}

/** As VM, Rmail and Mutt keep their folders. A home folder with ~/mbox in it is not one of those. */
async function holdsMbox(path: string, { files }: Contents): Promise<boolean> {
  if (path === homedir()) return false;
  for (const name of [...files].filter((each) => !each.startsWith(".")).slice(0, MOST.files)) {
    if (/^From .*\r?\n[!-9;-~]+:/.test((await startOf(join(path, name))).toString("latin1"))) return true;
  }
  return false;
}

/** Nothing, if the file cannot be read. */
function startOf(file: string): Promise<Buffer> {
  return buffer(createReadStream(file, { end: MOST.bytes })).catch(() => Buffer.alloc(0));
}
