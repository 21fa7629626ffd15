import { basename, dirname } from "node:path";
import { TOO_LARGE } from "../../../backends/local/file-error.ts";
import { marksOf, stemOf } from "../../../backends/nnmaildir/file-names.ts";
import { limits } from "../../../formats/limits.ts";
import { inLoads } from "../loads.ts";
import type { Fetch } from "./round.ts";

type Files = typeof import("./maildir-files.ts");
const FILES = new URL("./maildir-files.js", import.meta.url);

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
      await round.deliver(
        read.map(({ file, raw }) => ({ id: stemOf(basename(file)), raw, marks: marksOf(basename(file)) })),
      );
      const files = read.map(({ file }) => file);
      const areGone = await work("removeFiles", files, [...new Set(files.map((file) => dirname(file)))]);
      isSettled &&= areGone && read.length === load.length;
    }
    if (isSettled) round.settle();
  };
}
