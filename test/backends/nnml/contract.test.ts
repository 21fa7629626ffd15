import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import nnml from "../../../backends/nnml/index.ts";
import { message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { backendContract } from "../contract.ts";

backendContract("nnml", nnml, () => {
  const directory = scratch();
  const folder = join(directory, "lists", "kiln");
  const names = [];
  mkdirSync(folder, { recursive: true });
  return {
    options: { directory },
    group: "lists.kiln",
    add: (...added) => added.forEach((name) => write(join(folder, String(names.push(name))), message(name))),
    remove: (name) => rmSync(join(folder, String(names.indexOf(name) + 1))),
  };
});
