import { expect, test } from "vitest";
import { Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";

test("completes commands, options, choices, marks, servers, topics and groups", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a")], "it's $(odd)": [message("b")] }) });
  await daemon.patch("/groups/mail:inbox", { topic: "Work" });
  const complete = async (line, ...options) => {
    const { status, stdout } = await daemon.cli("complete", ...options, "--", `tidings ${line}`);
    return status === 3 ? "files" : stdout.replace(/\t.*/g, "").trim().replaceAll("\n", " | ");
  };
  const expected = {
    compl: "completion",
    "--json help score ra": "raise",
    "list inbox --thr": "--threads",
    "completion z": "zsh",
    "mark inbox 1 read ti": "tick",
    "groups --server=m": "--server=mail",
    "groups --topic ": "Work",
    "move inbox 1 mail:i": "mail:inbox | mail:it's $(odd)",
    "list -n 5 inb": "inbox",
    "list inbox ": "",
    "import gnus ": "files",
  };
  for (const [line, found] of Object.entries(expected)) expect([line, await complete(line)]).toEqual([line, found]);
  expect(await complete("list mail:it", "--bash-tail=it")).toBe(String.raw`it\'s\ \$\(odd\)`);

  await daemon.stop();
  expect(await complete("list ")).toBe("");
});
