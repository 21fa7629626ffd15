import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { scratch } from "../support/scratch.ts";

const SCRIPT = fileURLToPath(new URL("../lab/gnus-read.el", import.meta.url));
const SEPARATOR = "From ada@example.org Mon Mar  4 09:00:00 2024";

async function byGnus(method, ...groups) {
  const env = { PATH: process.env.PATH, HOME: scratch() };
  const { stdout } = await promisify(execFile)("emacs", ["-Q", "--batch", "-l", SCRIPT, method, ...groups], { env });
  return JSON.parse(stdout);
}

/** Our keys for a store in a folder, and the names of Gnus's variables for them. */
test.each([
  ["nnml", { directory: "directory", activeFile: "active-file" }],
  ["nnmh", { directory: "directory" }],
  ["nnfolder", { directory: "directory", activeFile: "active-file" }],
  ["nnmbox", { file: "mbox-file", activeFile: "active-file" }],
  ["nnbabyl", { file: "mbox-file", activeFile: "active-file" }],
])("Gnus reads what was added to, replaced, removed and renamed in %s", async (backend, variables) => {
  const directory = scratch();
  const paths = { directory, file: join(directory, "mail"), activeFile: join(directory, "active") };
  const { file, activeFile } = paths;
  const inbox = [message("a"), message("b"), message("c"), message("d", { body: `Before\n\n${SEPARATOR}\nAfter\n` })];
  const to = "file" in variables ? { backend, file, activeFile } : { backend, directory };
  const daemon = await new Daemon({ servers: { from: nnml({ inbox }), to } }).start();
  await daemon.sync();
  for (const name of ["lists.kiln", "old"]) await daemon.post("/groups", { server: "to", name });
  await daemon.post(at("from:inbox", "/move"), { articles: "1-4", to: "to:old" });
  await daemon.post(at("to:old", "/move"), { articles: "2", to: "to:lists.kiln" });
  await daemon.call("PUT", at("to:old", "/articles/3/raw"), message("c", { Subject: "Mended", body: "New.\n" }));
  await daemon.patch(at("to:old"), { name: "kept" });
  await daemon.stop();

  const settings = Object.entries(variables).map(([key, name]) => `(${backend}-${name} "${paths[key]}")`);
  expect(await byGnus(`(${backend} "" ${settings.join(" ")})`, "kept", "lists.kiln")).toEqual({
    kept: [
      [1, "On a", expect.stringMatching(/^Words on a\.\n+$/)],
      [3, "Mended", expect.stringMatching(/^New\.\n+$/)],
      [4, "On d", expect.stringMatching(new RegExp(`^Before\n\n>?${SEPARATOR}\nAfter\n+$`))],
    ],
    "lists.kiln": [[1, "On b", expect.stringMatching(/^Words on b\.\n+$/)]],
  });
});
