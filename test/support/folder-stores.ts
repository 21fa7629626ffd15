import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { signal } from "./backend.ts";
import { follow } from "./local-stores.ts";
import { message } from "./messages.ts";
import { scratch, write } from "./scratch.ts";

export const refOf = ({ key, locator = null, overview }) => ({ key, locator, messageId: overview.messageId });
export const incoming = (name, marks = []) => ({ raw: Buffer.from(message(name)), marks });

/** Every file below a folder, by its path from there, with its text. */
export function filesIn(directory) {
  const files = readdirSync(directory, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(files.sort().map((file) => [relative(directory, file), readFileSync(file, "utf8")]));
}

/** A store that holds `files`, followed as the daemon would. `write(verb, ...args)` calls its writer. */
export function folderStore(type, files = {}) {
  const directory = scratch();
  for (const [file, text] of Object.entries(files)) write(join(directory, file), text);
  const store = follow(type, { directory });
  return Object.assign(store, {
    directory,
    path: (file) => join(directory, file),
    files: () => filesIn(directory),
    write: (verb, ...args) => store.backend.writer[verb](...args, signal),
    refs: async (group) => (await store.sync(group)).articles.map(refOf),
  });
}
