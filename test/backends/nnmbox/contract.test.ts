import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import nnmbox from "../../../backends/nnmbox/index.ts";
import { mbox, message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";
import { writerContract } from "../writer-contract.ts";

function mailbox(group, headers) {
  const file = write(join(scratch(), "mbox"), "");
  const stored = (name) => mbox(message(name, headers(name)));
  return {
    options: { file },
    group,
    add: (...names) => appendFileSync(file, names.map(stored).join("")),
    remove: (name) => write(file, readFileSync(file, "utf8").replace(stored(name), "")),
  };
}

backendContract("nnmbox on a plain file", nnmbox, () => mailbox("inbox", () => ({})));

backendContract("nnmbox on a file of Gnus", nnmbox, () =>
  mailbox("lists.kiln", (name) => ({
    "X-Gnus-Newsgroup": `lists.kiln:${name.charCodeAt(0)}   Mon Mar  4 09:00:00 2024`,
  })),
);

writerContract("nnmbox", nnmbox, () => ({ options: { file: join(scratch(), "mbox") } }));
