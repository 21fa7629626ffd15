import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { message } from "./messages.ts";
import { scratch, write } from "./scratch.ts";

/** For `backendContract`: a tree with the group `lists.kiln`, as numbered files in `folder`. */
export function numberedSource() {
  const directory = scratch();
  const folder = join(directory, "lists", "kiln");
  const names = [];
  mkdirSync(folder, { recursive: true });
  return {
    folder,
    options: { directory },
    group: "lists.kiln",
    add: (...added) => added.forEach((name) => write(join(folder, String(names.push(name))), message(name))),
    remove: (name) => rmSync(join(folder, String(names.indexOf(name) + 1))),
  };
}
