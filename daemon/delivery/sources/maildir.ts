import { basename, dirname } from "node:path";
import { TOO_LARGE } from "../../../backends/local/file-error.ts";
import { limits } from "../../../formats/limits.ts";
import { inLoads } from "../loads.ts";
import type { Fetch, Letter } from "./round.ts";

type Files = typeof import("./maildir-files.ts");
const FILES = new URL("./maildir-files.js", import.meta.url);
const MARKS = Object.entries({ S: "read", F: "tick", R: "reply", P: "forward" });

export function maildir(path: string): Fetch {
  return async (round) => {
    const work = round.offload<Files>(FILES);
    const listed = await work("listMaildir", path);
    for (const { file } of listed.filter(({ bytes }) => bytes > limits.messageBytes))
      round.complain(`${file} stays: ${TOO_LARGE}`);
    let isSettled = true;
    for (const load of inLoads(listed.filter(({ bytes }) => bytes <= limits.messageBytes))) {
      const contents = await work(
        "readFiles",
        load.map(({ file }) => file),
      );
      const read = load.flatMap(({ file }, index) => {
        const raw = contents[index];
        if (typeof raw === "string") round.complain(raw);
        return raw instanceof Uint8Array ? { file, raw } : [];
      });
      await round.deliver(read.map(letterOf));
      const files = read.map(({ file }) => file);
      const areGone = await work("removeFiles", files, [...new Set(files.map((file) => dirname(file)))]);
      isSettled &&= areGone && read.length === load.length;
    }
    if (isSettled) round.settle();
  };
}

/** A mail reader changes the flags after the colon, and never the name before it. */
function letterOf({ file, raw }: { file: string; raw: Uint8Array }): Letter {
  const [id = "", flags = ""] = basename(file).split(/[:;!]2,/);
  return { id, raw, marks: MARKS.flatMap(([flag, mark]) => (flags.includes(flag) ? mark : [])) };
}
