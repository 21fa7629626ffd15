import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import notes from "../../examples/notes-backend.js";
import { Daemon } from "../support/daemon.ts";
import { scratch, write } from "../support/scratch.ts";
import { backendContract } from "./contract.ts";

backendContract("the example back end", notes, () => {
  const directory = scratch();
  const file = (name) => join(directory, `${name}.txt`);
  return {
    options: { directory },
    group: "notes",
    add: (...names) => names.forEach((name) => write(file(name), `On ${name}\nWords on ${name}.\n`)),
    remove: (name) => rmSync(file(name)),
  };
});

test("the daemon loads the example by its path and as a package", async () => {
  const daemon = new Daemon({
    servers: {
      module: { backend: "./notes.mjs", directory: "~/Notes" },
      package: { backend: "tidings-notes", directory: "Notes" },
    },
  });
  const source = readFileSync(new URL("../../examples/notes-backend.js", import.meta.url));
  write(join(daemon.home, "notes.mjs"), source);
  write(join(daemon.home, "node_modules/tidings-notes/notes.js"), source);
  write(
    join(daemon.home, "node_modules/tidings-notes/package.json"),
    JSON.stringify({ type: "module", exports: { import: "./notes.js" } }),
  );
  write(join(daemon.home, "Notes/first.txt"), "Café\nBuy clay.\n");

  expect((await (await daemon.start()).sync()).errors).toEqual([]);
  for (const group of ["module:notes", "package:notes"]) {
    expect(await daemon.article(group, 1)).toMatchObject({
      subject: "Café",
      text: expect.stringContaining("Buy clay."),
    });
  }
});
