import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Daemon } from "../../support/daemon.ts";
import { mbox } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

export const spoolOf = (...messages) => write(join(scratch(), "spool"), mbox(...messages));

/** A maildir with these files, given by their paths in it. */
export function maildirOf(files = {}) {
  const path = scratch();
  for (const folder of ["new", "cur", "tmp"]) mkdirSync(join(path, folder));
  for (const [name, text] of Object.entries(files)) write(join(path, name), text);
  return path;
}

/** A daemon, not yet started, whose server `mail` is an empty nnml store with these keys. */
export const mailDaemon = (keys) =>
  new Daemon({ servers: { mail: { backend: "nnml", directory: scratch(), ...keys } } });

/** Has the daemon killed as the file `fuse` says: see fuse.cjs. */
export function fused(daemon, fuse) {
  const preload = fileURLToPath(new URL("fuse.cjs", import.meta.url));
  Object.assign(daemon.env, { FUSE: fuse, NODE_OPTIONS: `--require "${preload}"` });
  return daemon;
}

/** Each group of a server that has articles, with the names that `message` was given, and any marks after a space. */
export async function contents(daemon, server = "mail") {
  const found = {};
  for (const { id, name } of await daemon.list(`/groups?server=${server}`, "groups")) {
    const articles = await daemon.articles(id);
    if (articles.length > 0)
      found[name] = articles.map(({ subject, marks }) => [subject.replace("On ", ""), ...marks].join(" "));
  }
  return found;
}
