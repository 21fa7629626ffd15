import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { SORTS } from "../../daemon/store/scan.ts";
import { at, Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";

const INBOX = "mail:inbox";
const RECORDER = fileURLToPath(new URL("../support/record-queries.cjs", import.meta.url));

/** What does not grow with the articles: settings, queues of pending work, and the matches of a full-text query. */
const SMALL = [
  /^SCAN (groups|topics|tokens|listedServers|drafts|sqlite_sequence|CONSTANT ROW|\(subquery)\b/,
  /^SCAN (transfers|outbox)\b|INDEX articlesProvisional/,
  /VIRTUAL TABLE INDEX (1:|0:M)/,
];

/** The steps of a plan that take longer the more articles there are. */
function slowSteps(database, sql) {
  const anyValues = sql.replace(/'[^']*'|\?|(?<![\w:]):\w+/g, (token) => (token[0] === "'" ? token : "?"));
  const values = anyValues.replace(/'[^']*'/g, "").match(/\?/g) ?? [];
  const steps = database.prepare(`EXPLAIN QUERY PLAN ${anyValues}`).all(values.map(() => 1));
  const stopsEarly = /\bLIMIT\b/.test(sql) && !steps.some(({ detail }) => detail.includes("TEMP B-TREE"));
  const readsGroup = (step) => /^SEARCH (articles|threads|tombstones) .*\(groupId=\?( AND shelf=\?)?\)$/.test(step);
  // A limit only helps if the index settles each equality. Otherwise the first match may be the last row.
  const wanted = Array.from(sql.matchAll(/(\w+) = (?:\?|:\w+)/g), ([, column]) => column);
  const settles = (step) => wanted.every((column) => step.includes(`${column}=?`));
  return steps
    .map(({ detail }) => detail)
    .filter((step) => !SMALL.some((pattern) => pattern.test(step)))
    .filter(
      (step) =>
        step.includes("AUTOMATIC") || ((step.startsWith("SCAN") || readsGroup(step)) && !(stopsEarly && settles(step))),
    );
}

async function everydayWork() {
  const reply = (name, parent) => message(name, { References: `<${parent}@example.org>`, Subject: "Re: Kilns" });
  const mail = nnml({ inbox: [message("a", { Subject: "Kilns" }), reply("b", "a"), reply("d", "c"), message("e")] });
  const scoreDir = scratch();
  write(join(scoreDir, "all.SCORE"), '(("subject" ("kiln" 5)))');
  const daemon = new Daemon({ servers: { mail }, scoreDir });
  Object.assign(daemon.env, { NODE_OPTIONS: `--require "${RECORDER}"`, QUERY_LOG: join(daemon.home, "queries") });
  await (await daemon.start()).sync();
  write(join(mail.directory, "inbox/5"), reply("c", "b"));
  await daemon.sync();
  await daemon.idle();
  await daemon.restart();
  await daemon.sync();

  for (const list of ["articles", "threads"])
    for (const sort of Object.keys(SORTS).flatMap((name) => [name, `-${name}`]))
      await daemon.list(at(INBOX, `/${list}?show=all&sort=${sort}`), list, 1);
  await daemon.mark(INBOX, "1-2", ["read", "label:hot"]);
  await daemon.post("/undo", {});
  await daemon.mark(INBOX, 4, ["tick"]);
  for (const path of ["", "/articles?mark=tick", "/articles/2", "/articles/2/thread", "/articles/1/next"])
    await daemon.get(at(INBOX, path));
  for (const path of ["/groups", "/status", "/changes?since=1", "/best", "/search?q=kilns"]) await daemon.get(path);
  write(join(scoreDir, "all.SCORE"), '(("subject" ("kiln" 7)))');
  await daemon.post("/scores/check", {});
  await daemon.post(at(INBOX, "/catchup"), {});
  await daemon.idle();
  await daemon.stop();
  return daemon;
}

test("no query of everyday work reads a whole table or group", async () => {
  const daemon = await everydayWork();
  const database = new Database(join(daemon.dataDir, "tidings.db"));
  onTestFinished(() => void database.close());
  database.prepare("ATTACH ? AS search").run(join(daemon.dataDir, "search.db"));
  const queries = Array.from(new Set(readFileSync(daemon.env.QUERY_LOG, "utf8").trim().split("\n")), (line) =>
    JSON.parse(line),
  ).flatMap(([file, sql]) =>
    basename(file) === "tidings.db" && /^\s*(SELECT|WITH|INSERT|UPDATE|DELETE)/.test(sql) ? sql : [],
  );
  expect(queries.length).toBeGreaterThan(150);
  // newsrc.json is written whole, in a worker.
  const hot = queries.filter(
    (sql) => !sql.startsWith("SELECT number, marks FROM tombstones WHERE groupId = ? AND marks NOT"),
  );
  expect(hot.map((sql) => [sql, ...slowSteps(database, sql)]).filter((each) => each.length > 1)).toEqual([]);

  for (const slow of [
    "SELECT id FROM articles WHERE subject = ?",
    "SELECT id FROM articles WHERE subject = ? LIMIT 1",
    "SELECT id FROM articles WHERE groupId = ? AND messageId = ? LIMIT 1",
    "SELECT count(*) FROM articles WHERE groupId = ?",
    "SELECT id FROM articles WHERE groupId = ? ORDER BY bytes LIMIT 1",
  ])
    expect(slowSteps(database, slow), slow).not.toEqual([]);
});
