import { existsSync, statSync } from "node:fs";
import { open } from "node:fs/promises";
import { basename, parse } from "node:path";
import { resolvePath } from "../backends/resolve-path.ts";
import { isBabyl } from "../formats/babyl/split.ts";
import { feedUrl } from "../formats/feed/urls.ts";
import { decodeSavedFile } from "../formats/saved-file.ts";
import { backendForDirectory } from "./recognise-directory.ts";

/** A server for the configuration. */
export interface NewServer {
  kind: "server";
  /** What to call it, if the user does not say. */
  title: string;
  keys: { backend: string } & Record<string, unknown>;
  /** The newsgroup that the URL named. */
  group?: string;
}

export type Source = NewServer | { kind: "feed"; url: string } | { kind: "opml"; file: string };

/** Works out what the user gave to `add`. */
export async function recognise(given: string): Promise<Source> {
  if (/^(nntps?|s?news):\/\//i.test(given)) return newsServer(given);
  const path = resolvePath(process.cwd(), given);
  if (existsSync(path)) return statSync(path).isDirectory() ? mailDirectory(path) : file(path);
  const looksLikeFile = /^[./~]|^[^/]*\.(mbox|mbx|opml|xml|txt|gz)$|^[^.:]*(\/|$)/i.test(given);
  const url = looksLikeFile ? undefined : feedUrl(given);
  if (url) return { kind: "feed", url };
  throw new Error(`"${given}" is neither a file, a directory, nor an http, https, nntp or nntps URL.`);
}

function newsServer(given: string): NewServer {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url?.hostname) throw new Error("Write a news server as nntp://HOST/GROUP or nntps://HOST/GROUP.");
  const implicit = /^(nntps|snews):/.test(url.protocol) || url.port === "563";
  const login = {
    user: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
  };
  return {
    kind: "server",
    title: "news",
    keys: {
      backend: "nntp",
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port: Number(url.port) || undefined,
      tls: implicit ? "implicit" : "starttls",
      ...login,
    },
    group: decodeURIComponent(url.pathname.split("/")[1] ?? "") || undefined,
  };
}

async function mailDirectory(directory: string): Promise<NewServer> {
  const backend = await backendForDirectory(directory);
  return { kind: "server", title: basename(directory), keys: { backend, directory } };
}

async function file(path: string): Promise<Source> {
  const handle = await open(path);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(4096)).finally(() => handle.close());
  const start = decodeSavedFile(buffer.subarray(0, bytesRead)).trimStart();
  if (start === "" || start.startsWith("From "))
    return { kind: "server", title: parse(path).name, keys: { backend: "nnmbox", file: path } };
  if (isBabyl(start)) return { kind: "server", title: parse(path).name, keys: { backend: "nnbabyl", file: path } };
  if (/<opml\b/i.test(start)) return { kind: "opml", file: path };
  throw new Error(`${path} is neither an mbox nor an OPML file. ${hintFor(buffer, start)}`);
}

function hintFor(bytes: Uint8Array, text: string): string {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) return "It is compressed: unpack it first.";
  return /<(rss|feed|rdf:RDF)\b/.test(text) ? "It is a feed: give its URL." : 'An mbox starts with "From ".';
}
