import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { corpus, medians, printTable, quantile, startDaemon, timed } from "./harness.js";

const GROUP = "/groups/mail:bench";
const SORTS = ["number", "-number", "-date", "-score", "from", "-subject", "lines"];

/** Imports a corpus, then lists every article and thread and checks the counts against the corpus's own. */
async function load(count) {
  const facts = corpus(count);
  const waits = [];
  let daemon;
  const time = await timed(async () => {
    daemon = await startDaemon({ servers: { mail: { backend: "nnml", directory: join(facts.folder, "nnml") } } });
    const asking = setInterval(() => waits.push(timed(() => daemon.call("/groups"))), 50);
    assert.deepEqual((await daemon.call("/sync", { wait: true })).errors, []);
    clearInterval(asking);
  });
  await daemon.idle();
  const [articles, threads] = [await walk(daemon, "articles"), await walk(daemon, "threads")];
  assert.deepEqual([articles.count, threads.count], [facts.articles, facts.threads]);
  const disk = statSync(join(daemon.dataDir, "tidings.db")).size / count;
  return { daemon, time, disk, peak: daemon.peak(), wait: quantile(await Promise.all(waits), 0.95), articles, threads };
}

/** Pages through a whole list, and gives the cursor of its last full page of 1,000. */
async function walk(daemon, list) {
  const cursors = [""];
  let count = 0;
  while (cursors.at(-1) !== null) {
    const page = await daemon.call(`${GROUP}/${list}?show=all&limit=1000&cursor=${cursors.at(-1)}`);
    count += page[list].length;
    cursors.push(page.next);
  }
  return { count, deep: cursors.at(-3) };
}

/** Whether time and memory stay flat from 10,000 to 100,000 articles in a group. */
export default async function growth() {
  const both = [await load(10_000), await load(100_000)];
  const rows = [["", "10,000", "100,000", "ratio"]];
  const add = (title, [small, large], digits = 1) =>
    rows.push([title, small.toFixed(digits), large.toFixed(digits), (large / small).toFixed(2)]);
  add(
    "import from process start, s",
    both.map(({ time }) => time / 1000),
  );
  add(
    "other requests meanwhile, p95, ms",
    both.map(({ wait }) => wait),
  );
  add(
    "peak memory, imported and all listed, MB",
    both.map(({ peak }) => peak),
    0,
  );
  add(
    "database, bytes an article",
    both.map(({ disk }) => disk),
    0,
  );

  const page = async (title, path) =>
    add(`${title}, ms`, await medians(both.map((each) => () => each.daemon.call(GROUP + path(each)))));
  for (const list of ["articles", "threads"]) {
    for (const sort of SORTS) await page(`100 ${list} by ${sort}`, () => `/${list}?sort=${sort}`);
    await page(`100 ${list} near the end`, (each) => `/${list}?cursor=${each[list].deep}`);
  }
  await Promise.all(both.map(({ daemon }) => daemon.stop()));
  printTable(rows);
}
