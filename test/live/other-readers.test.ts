import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { LISTENING } from "../api/nntp/client.ts";
import { Daemon, TOKEN } from "../support/daemon.ts";
import { message, nnml, rss } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";
import { site } from "../support/servers.ts";

async function startDaemon() {
  const origin = await site((_, reply) => reply.end(rss("glaze", "clay")));
  const talk = [message("a", { Subject: "=?utf-8?q?C=C3=A9ladon?=", body: "Grüße\n.\n.dotted\n" })];
  return Daemon.synced({ feeds: { backend: "nnrss", feeds: { "my kiln": origin } }, mail: nnml({ talk }) }, LISTENING);
}

/** Runs a program on a terminal, in a home folder with these files. */
function terminal(command, files) {
  const home = scratch();
  for (const [name, text] of Object.entries(files)) chmodSync(write(join(home, name), text), 0o600);
  const env = { PATH: process.env.PATH, HOME: home, LANG: "C.UTF-8", TERM: "vt100", LINES: "40", COLUMNS: "120" };
  const child = spawn("script", ["--quiet", "--command", command, "/dev/null"], { env, cwd: home });
  const exited = once(child, "exit");
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  let drawn = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (drawn += text));
  return {
    type: (keys) => child.stdin.write(keys),
    shows: (pattern) => expect.poll(() => stripVTControlCharacters(drawn)).toMatch(pattern),
  };
}

test("Newsboat shows what is unread, and what it reads and stars is read and ticked", async () => {
  const daemon = await startDaemon();
  await daemon.mark("feeds:my kiln", 1, ["read"]);
  const config = `urls-source feedhq
    feedhq-url "${daemon.url}/greader"
    feedhq-login me
    feedhq-password "${TOKEN}"
    feedhq-show-special-feeds no
    feedhq-flag-star s
    show-read-articles no
  `;
  const { type, shows } = terminal("newsboat -x reload && newsboat", { ".newsboat/config": config });
  await shows(/\(1\/2\)\s*Workshop[^]*\(1\/1\)\s*mail:talk/);
  type("\r\r");
  await shows(/Words on clay/);
  type("\x05s\r");
  await expect.poll(() => daemon.group("feeds:my kiln")).toMatchObject({ read: "1-2", marks: { tick: "2" } });
  type("qq2\rA");
  await expect.poll(() => daemon.group("mail:talk")).toMatchObject({ unread: 0 });
});

test("slrn lists the groups and shows an article", async () => {
  const { nntpPort } = await startDaemon();
  const { type, shows } = terminal(`slrn -h 127.0.0.1 -p ${nntpPort} -f newsrc`, {
    ".slrnrc": `set hostname "example.org"\nnnrpaccess "127.0.0.1" "me" "${TOKEN}"\nset force_authentication 1\ncharset display "utf-8"\n`,
    newsrc: "mail.talk:\nfeeds.my=20kiln:\n",
  });
  await shows(/1\s*mail\.talk[^]*2\s*feeds\.my=20kiln/);
  type(" ");
  await shows(/Céladon/);
  type(" ");
  await shows(/Grüße[^]*[^.]\.dotted/);
});

test("tin lists the groups and shows a feed's entry", async () => {
  const { nntpPort } = await startDaemon();
  const { type, shows } = terminal(`tin -A -r -g 127.0.0.1 -p ${nntpPort}`, {
    ".newsauth": `127.0.0.1 ${TOKEN} me\n`,
    ".newsrc": "feeds.my=20kiln:\nmail.talk:\n",
  });
  await shows(/Press <RETURN>/);
  type("\r");
  await shows(/2\s*feeds\.my=20kiln\s*Workshop[^]*1\s*mail\.talk/);
  type("\r");
  await shows(/On glaze[^]*On clay/);
  type("\r");
  await shows(/Words on glaze/);
});
