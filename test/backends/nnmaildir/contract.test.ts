import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import nnmaildir from "../../../backends/nnmaildir/index.ts";
import { message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";
import { writerContract } from "../writer-contract.ts";

backendContract("nnmaildir", nnmaildir, () => {
  const directory = scratch();
  const file = (name) => join(directory, "kiln/new", `1700000000.${name}.host`);
  mkdirSync(join(directory, "kiln/new"), { recursive: true });
  return {
    options: { directory },
    group: "kiln",
    add: (...names) => names.forEach((name) => write(file(name), message(name))),
    remove: (name) => rmSync(file(name)),
  };
});

writerContract("a folder of maildirs", nnmaildir, () => ({ options: { directory: scratch() } }));

writerContract("Maildir++", nnmaildir, () => {
  const directory = scratch();
  mkdirSync(join(directory, "cur"));
  return { options: { directory } };
});
