import { chmodSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Daemon } from "../../support/daemon.ts";
import { mbox, message } from "../../support/messages.ts";
import { popServer } from "../../support/pop-server.ts";
import { richDaemon } from "../../support/rich-state.ts";
import { scratch, write } from "../../support/scratch.ts";
import { doctor } from "./setup.ts";

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test("with a daemon and without, it finds nothing in a sound one, and each fault in one that is not", async () => {
  const { daemon, news, feed } = await richDaemon();
  const { status, stdout } = await daemon.cli("doctor");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^ok +database: Sound.*^ok +news: .*^No problems/ms)]);

  news.login = { user: "ada", password: "secret" };
  feed.document = "<html><body>Moved</body></html>";
  rmSync(join(daemon.home, "Mail"), { recursive: true });
  write(join(daemon.home, "scores/all.SCORE"), '(("subject" ("glaze" 100 nil x)))');
  for (const path of [daemon.dataDir, join(daemon.dataDir, "tidings.db")]) chmodSync(path, 0o755);
  const drafts = join(daemon.dataDir, "drafts");
  for (const folder of readdirSync(drafts)) rmSync(join(drafts, folder), { recursive: true });
  const problems = matching(
    /^data folder: Other users may read.*chmod/,
    /^database: Draft 1 has lost its file "sizes.txt"/,
    /^rules: .*all\.SCORE, line 1/,
    /^news: .*login.*Check its user and password/,
    /^feeds: feeds:kiln: /,
    /^mail: .*does not exist/,
  );
  expect(await doctor(daemon)).toEqual({ status: 1, problems });
  await daemon.stop();
  expect(await doctor(daemon)).toEqual({ status: 1, problems });
});

test("it tries mail sources without taking their mail, and makes no data folder", async () => {
  const [pop, spool] = [await popServer({ one: message("a") }), write(join(scratch(), "spool"), mbox(message("b")))];
  const sources = [
    pop.source,
    { ...pop.source, user: "bea", password: "hush-hush" },
    { type: "file", path: spool },
    { type: "maildir", path: "missing" },
  ];
  const daemon = new Daemon({ servers: { mail: { backend: "nnml", directory: scratch(), sources } } });
  const { status, problems } = await doctor(daemon);
  expect([status, problems]).toEqual([1, matching(/^mail: pop.*bea.*password/, /^mail: maildir.*does not exist/)]);
  expect(problems.join()).not.toContain("hush-hush");
  expect([pop.mail.size, readFileSync(spool, "utf8"), existsSync(daemon.dataDir)]).toEqual([
    1,
    mbox(message("b")),
    false,
  ]);
});

test("a fault in the configuration is named, and the store is still checked", async () => {
  const daemon = new Daemon({ misspelt: true });
  write(join(daemon.dataDir, "tidings.db"), "Rubbish. ".repeat(100));
  chmodSync(daemon.dataDir, 0o700);
  const problems = matching(/^configuration: .*config\.yaml, line \d+.*misspelt/, /^database: .*damaged/);
  expect(await doctor(daemon)).toEqual({ status: 1, problems });
});
