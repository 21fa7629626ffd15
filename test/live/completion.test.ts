import { execFile } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { BIN, Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { write } from "../support/scratch.ts";

const TYPIST = fileURLToPath(new URL("../lab/type-in-shell.py", import.meta.url));
const ODD = "it's $(odd) \\ name!";

test.each([
  ["bash --norc", "source <(tidings completion bash)"],
  ["zsh -f", "autoload -U compinit; compinit -u; source <(tidings completion zsh)"],
  ["zsh -f", "tidings completion zsh > bin/_tidings; fpath+=(~/bin); autoload -U compinit; compinit -u"],
  ["fish --no-config", "tidings completion fish | source"],
])("Tab completes in %s after %s", async (shell, setup) => {
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a")], [ODD]: [message("b")] }) });
  const { home } = daemon;
  const program = `case $1 in complet*) exec '${process.execPath}' '${BIN}' "$@";; *) printf '%s\\n' "$@" >>typed;; esac`;
  chmodSync(write(join(home, "bin/tidings"), `#!/bin/sh\n${program}\n`), 0o755);
  write(join(home, "saved.mbox"), "");
  const keys = 'tidings sav\t--js\tmail:it\tsaved.m\t\ntidings copy mail:in\t1 "mail:it\t';
  const env = { ...daemon.env, TERM: "xterm", PATH: `${home}/bin:${process.env.PATH}` };
  await promisify(execFile)("python3", [TYPIST, setup, keys, ...shell.split(" ")], { cwd: home, env, timeout: 50_000 });
  const words = ["save", "--json", `mail:${ODD}`, "saved.mbox", "copy", "mail:inbox", "1", `mail:${ODD}`];
  expect(readFileSync(join(home, "typed"), "utf8").trimEnd().split("\n")).toEqual(words);
});
