import assert from "node:assert/strict";
import { join } from "node:path";
import { configFor, corpus } from "./corpus.js";
import { medianOf, medians, printTable, quantile, RUNS, startDaemon } from "./harness.js";
import { gnus, INDEXERS, isInstalled } from "./peers.js";

const COUNT = Number(process.env.ARTICLES ?? 20_000);
const GROUP = "/groups/nnml:bench";
const enter = (daemon) => daemon.call(`${GROUP}/threads?sort=-score&limit=50`);
const find = async (daemon, word) =>
  (await daemon.call(`/search?q=${word}&limit=50`)).articles.map(({ messageId }) => messageId);

async function firstImport(facts) {
  const start = performance.now();
  const run = { daemon: await startDaemon(configFor(facts)) };
  const waits = await run.daemon.waitsDuring(async () => {
    await run.daemon.sync();
    await enter(run.daemon);
    run.readable = performance.now() - start;
    await run.daemon.idle();
    run.searchable = performance.now() - start;
  });
  return { ...run, wait: quantile(waits, 0.95), peak: run.daemon.peak() };
}

async function totalsOf(daemon) {
  const totals = { articles: 0, threads: 0, sum: 0, scores: [] };
  for await (const { total, score } of daemon.walk(`${GROUP}/threads?show=all`, "threads")) {
    totals.threads++;
    totals.articles += total;
    totals.sum += score;
    totals.scores.push(score);
  }
  return totals;
}

/** A first import, entering the group and searching it, against Gnus, mu and notmuch. All must give the same answers. */
export default async function importing() {
  const facts = corpus(COUNT);
  const enterWithGnus = isInstalled("emacs") && (await gnus(COUNT));
  const indexers = Object.keys(INDEXERS).filter(isInstalled);
  const maildir = indexers.length > 0 && join(corpus(COUNT, "maildir").folder, "maildir");
  const [ours, theirs] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    await ours.at(-1)?.daemon.stop();
    ours.push(await firstImport(facts));
    theirs.push({ gnus: enterWithGnus && (await enterWithGnus()) });
    for (const name of indexers) theirs[run][name] = await INDEXERS[name](maildir);
  }

  const { daemon } = ours.at(-1);
  const totals = await totalsOf(daemon);
  assert.deepEqual([totals.articles, totals.threads], [facts.articles, facts.threads]);
  assert.deepEqual(
    (await enter(daemon)).threads.map(({ score }) => score),
    totals.scores.sort((a, b) => b - a).slice(0, 50),
  );
  const rows = [[`${COUNT} articles`, "tidings, ms", "peer", "ms", "times faster"]];
  const add = (title, time, peer, its) => rows.push(its ? [title, time, peer, its, its / time] : [title, time]);
  const runsOf = (peer) => theirs.map((run) => run[peer]);

  if (enterWithGnus) assert.deepEqual([totals.articles, totals.sum], [theirs[0].gnus.articles, theirs[0].gnus.sum]);
  const entering = enterWithGnus && 1000 * medianOf(runsOf("gnus"), "seconds");
  add("first import until readable", medianOf(ours, "readable"), "Gnus", entering);
  add("entering again", ...(await medians([() => enter(daemon)])), "Gnus", entering);
  let marks = 0;
  const mark = () => daemon.call(`${GROUP}/marks`, { articles: String(++marks), add: ["read"] });
  add("entering again, after a mark", ...(await medians([() => enter(daemon)], 51, mark)), "Gnus", entering);

  for (const name of indexers.length > 0 ? indexers : [undefined]) {
    add("first import until searchable", medianOf(ours, "searchable"), name, name && medianOf(runsOf(name), "time"));
    for (const [kind, word] of Object.entries({ rare: facts.needle, common: facts.commonWord })) {
      const finders = [() => find(daemon, word), ...(name ? [() => theirs.at(-1)[name].find(word)] : [])];
      const found = await finders[0]();
      assert.equal(found.length, kind === "rare" ? Math.min(facts.needleMatches, 50) : 50);
      if (name) assert.deepEqual(found, await finders[1](), `${name} finds other articles for "${word}".`);
      const [time, its] = await medians(finders, 21);
      add(`search for a ${kind} word`, time, name, its);
    }
  }
  await daemon.stop();
  printTable(rows);
  printTable([
    ["other requests during the import, 95th percentile, ms", medianOf(ours, "wait")],
    ["peak memory, MB", medianOf(ours, "peak")],
  ]);
}
