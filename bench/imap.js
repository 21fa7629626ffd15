import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { ImapFlow } from "imapflow";
import { dovecotConfig, mailAccount, SERVER } from "../test/lab/dovecot-config.js";
import { corpus } from "./corpus.js";
import { medianOf, medians, printTable, RUNS, scratch, startDaemon, timed } from "./harness.js";

// oxfmt-ignore
const HEADERS = [
  "from", "subject", "date", "message-id", "references", "in-reply-to", "archived-at", "content-type", "lines",
  "to", "cc", "newsgroups", "keywords", "xref",
];
const COUNT = Number(process.env.ARTICLES ?? 20_000);
const [HOST, USER, PASSWORD] = ["127.0.0.1", "bench", "bench"];

/** A Dovecot whose inbox holds a corpus, which it has indexed. */
async function serve(count) {
  const [root, { uid, gid, ...account }] = [scratch(), mailAccount()];
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");

  const [config, ports] = [join(root, "dovecot.conf"), { imap: port, imaps: 0, pop3: 0, pop3s: 0 }];
  writeFileSync(config, dovecotConfig({ root, ...account, host: HOST, ports, settings: "" }));
  writeFileSync(join(root, "passwd"), `${USER}:{PLAIN}${PASSWORD}:${uid}:${gid}::${root}\n`);
  for (const part of ["cur", "new", "tmp"]) mkdirSync(join(root, "Maildir", part), { recursive: true });
  const articles = join(corpus(count).folder, "nnml/bench");
  for (let number = 1; number <= count; number++)
    copyFileSync(join(articles, String(number)), join(root, `Maildir/cur/${1_700_000_000 + number}.bench:2,`));
  execFileSync("chown", ["-R", `${uid}:${gid}`, root]);

  const child = spawn(SERVER, ["-F", "-c", config], { uid, gid, stdio: "inherit" });
  process.prependListener("exit", () => child.kill());
  await retried(() => bareFetch(port));
  return { port, stop: () => (child.kill(), once(child, "exit")) };
}

const retried = (work, tries = 50) =>
  work().catch((error) => (tries > 0 ? pause(100).then(() => retried(work, tries - 1)) : Promise.reject(error)));

async function logIn(port) {
  const client = new ImapFlow({ host: HOST, port, auth: { user: USER, pass: PASSWORD }, logger: false });
  await client.connect();
  return client;
}

const examine = (client) => client.mailboxOpen("INBOX", { readOnly: true });

/** Logs in and fetches what a sync fetches, with the same library, and does nothing with it. */
async function bareFetch(port) {
  const client = await logIn(port);
  const { exists } = await examine(client);
  let rows = 0;
  for await (const { headers } of client.fetch("1:*", { flags: true, size: true, headers: HEADERS }))
    rows += headers ? 1 : 0;
  assert.equal(rows, exists);
  await client.logout();
}

/** Timed from when the daemon listens, which is before it connects. */
async function firstSync({ port }, count) {
  const work = { backend: "nnimap", host: HOST, port, tls: "none", user: USER, password: PASSWORD };
  const daemon = await startDaemon({ servers: { work } });
  const time = await timed(() => daemon.sync());
  assert.equal((await daemon.call("/groups/work:INBOX")).total, count);
  return { daemon, time, peak: daemon.peak() };
}

/** A first sync against a bare fetch of the same headers, and a sync with nothing new at two sizes. */
export default async function imap() {
  const sizes = [COUNT / 10, COUNT];
  const [small, large] = [await serve(sizes[0]), await serve(sizes[1])];
  const runs = [];
  for (let run = 0; run < RUNS; run++) {
    await runs.at(-1)?.daemon.stop();
    runs.push({ bare: await timed(() => bareFetch(large.port)), ...(await firstSync(large, COUNT)) });
  }
  const [bare, time] = [medianOf(runs, "bare"), medianOf(runs, "time")];
  printTable([
    [`${COUNT} messages`, "bare fetch, ms", "first sync, ms", "times as long", "peak, MB"],
    ["from Dovecot", bare, time, time / bare, medianOf(runs, "peak")],
  ]);

  const daemons = [(await firstSync(small, sizes[0])).daemon, runs.at(-1).daemon];
  for (const daemon of daemons) await daemon.idle();
  const clients = [await logIn(small.port), await logIn(large.port)];
  const times = await medians([
    ...daemons.map((daemon) => () => daemon.sync()),
    ...clients.map((client) => () => examine(client)),
  ]);
  const spent = daemons.map((daemon) => -daemon.processorSeconds());
  for (let run = 0; run < 1000; run++) for (const daemon of daemons) await daemon.sync();
  const row = (title, [few, many]) => [title, few, many, many / few];
  printTable([
    ["ms", ...sizes, "ratio"],
    row("a sync with nothing new", times.slice(0, 2)),
    row(
      "the daemon's processor time in it",
      daemons.map((daemon, index) => spent[index] + daemon.processorSeconds()),
    ),
    row("a bare EXAMINE", times.slice(2)),
  ]);
  for (const client of clients) await client.logout();
  for (const each of [...daemons, small, large]) await each.stop();
}
