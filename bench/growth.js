// SIZES=10000,100000 leaves out the million, which needs 7 GB of disk. LAYOUTS=1 or LAYOUTS=2000 runs one layout.
import assert from "node:assert/strict";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { configFor, corpus, spreadCorpus } from "./corpus.js";
import { figure, medians, printTable, quantile, scratch, startDaemon, timed } from "./harness.js";

const numbers = (text) => text.split(",").map(Number);
const SIZES = numbers(process.env.SIZES ?? "10000,100000,1000000");
const LAYOUTS = numbers(process.env.LAYOUTS ?? "1,2000");
const GROUP = "/groups/nnml:bench";
const SORTS = ["number", "date", "score", "from", "subject", "lines", "recipient", "correspondent", "labels"];

async function load(count, groups) {
  const facts = corpus(count);
  const rules = readFileSync(join(facts.folder, "scores/all.SCORE"), "utf8");
  const config = { ...configFor(facts, groups > 1 ? spreadCorpus(count, groups) : undefined), scoreDir: scratch() };
  writeFileSync(join(config.scoreDir, "all.SCORE"), rules);
  const start = performance.now();
  const site = { facts, config, rules, inGroup: count / groups, daemon: await startDaemon(config), marks: 0 };
  const { daemon } = site;
  const waits = await daemon.waitsDuring(async () => {
    await daemon.sync();
    site.readable = performance.now() - start;
    await daemon.idle();
    site.searchable = performance.now() - start;
  });
  assert.equal(await sumOver(daemon, "total"), count);
  console.error(`Imported ${count} articles in ${figure(site.searchable / 1000)} s and ${figure(daemon.peak())} MB.`);
  assert.equal((await daemon.call(`/search?q=${facts.needle}`)).total, facts.needleMatches);
  return { ...site, wait: quantile(waits, 0.95), peak: daemon.peak() };
}

async function sumOver(daemon, field) {
  let sum = 0;
  for await (const group of daemon.walk("/groups?server=nnml&ranges=false", "groups")) sum += group[field];
  return sum;
}

/** Until it answers. Then it checks every file of the store, which is timed apart. */
async function restart(site) {
  await site.daemon.stop();
  const time = await timed(async () => {
    site.daemon = await startDaemon(site.config, site.daemon.home);
    await site.daemon.call(`${GROUP}/threads?sort=-score&limit=50`);
  });
  site.checking = await timed(site.daemon.sync);
  await site.daemon.idle();
  return time;
}

/** A cursor two pages from the end: the key is from the start of the reverse order. */
async function nearTheEnd({ daemon, inGroup }, list, sort, limit) {
  const reverse = sort.startsWith("-") ? sort.slice(1) : `-${sort}`;
  const { next } = await daemon.call(`${GROUP}/${list}?show=all&sort=${reverse}&limit=${2 * limit}`);
  if (next === null) return "";
  const [, key] = JSON.parse(Buffer.from(next, "base64url"));
  return Buffer.from(JSON.stringify([sort, key, Math.max(inGroup - 1000, 0)])).toString("base64url");
}

/** Sets or clears a mark. As it is a write, the next page is not the one kept from last time. */
const mark = (site) =>
  site.daemon.call(`${GROUP}/marks`, { articles: "1", [site.marks++ % 2 ? "remove" : "add"]: ["save"] });

/** The first and the last page in each order. Gives the times of the one that grows most, and of the slowest. */
async function pages(sites, list, limit) {
  const all = [];
  for (const sort of SORTS.flatMap((name) => [name, `-${name}`])) {
    for (const end of ["first", "last"]) {
      const jobs = [];
      for (const site of sites) {
        const cursor = end === "last" ? await nearTheEnd(site, list, sort, limit) : "";
        jobs.push(() => site.daemon.call(`${GROUP}/${list}?show=all&sort=${sort}&limit=${limit}&cursor=${cursor}`));
      }
      const times = await medians(jobs, 15, (index) => mark(sites[index]));
      all.push({
        name: `${end} by ${sort}`,
        times,
        sizes: await Promise.all(jobs.map((job) => job().then(articlesOn))),
      });
    }
  }
  const most = (measure) => all.reduce((a, b) => (measure(b.times) > measure(a.times) ? b : a));
  const [steepest, slowest] = [most(growthOf), most((times) => times.at(-1))];
  return [
    [`${limit} ${list}, the slowest page (${slowest.name}), ms`, slowest.times],
    [`${limit} ${list}, the page that grows most (${steepest.name}), ms`, steepest.times],
    ["  articles on it", steepest.sizes],
  ];
}

const articlesOn = ({ articles, threads }) => (articles ?? threads.flatMap((thread) => thread.articles)).length;
const growthOf = (values) => values.at(-1) / values.at(-2);

/** Gives the seconds that a long job takes, and the waits of other requests meanwhile. */
async function longJob(sites, title, work) {
  const runs = [];
  for (const site of sites) {
    let waits;
    const time = await timed(async () => (waits = await site.daemon.waitsDuring(() => work(site))));
    runs.push({ time, waits });
    await site.daemon.idle();
  }
  return [
    [`${title}, s`, runs.map(({ time }) => time / 1000)],
    ["  other requests, 95th percentile, ms", runs.map(({ waits }) => quantile(waits, 0.95))],
    ["  and the longest, ms", runs.map(({ waits }) => quantile(waits, 1))],
  ];
}

async function rescore({ daemon, config, rules }) {
  const firstScore = async () => (await daemon.call(`${GROUP}/articles?show=all&limit=1`)).articles[0].score;
  const before = await firstScore();
  writeFileSync(join(config.scoreDir, "all.SCORE"), rules.replace('("from"\n', '("from"\n ("example" 1 nil s)\n'));
  assert.deepEqual((await daemon.call("/scores/check", {})).problems, []);
  assert.equal(await firstScore(), before + 1);
}

async function catchUp({ daemon }) {
  for await (const { id } of daemon.walk("/groups?server=nnml&ranges=false", "groups"))
    await daemon.call(`/groups/${id}/catchup`, {});
  assert.equal(await sumOver(daemon, "unread"), 0);
}

async function measure(groups) {
  const sites = [];
  for (const count of SIZES) sites.push(await load(count, groups));
  const rows = [];
  const each = (title, value) => rows.push([title, sites.map(value)]);
  const time = async (title, job, runs) =>
    rows.push([
      `${title}, ms`,
      await medians(
        sites.map((site) => () => job(site)),
        runs,
      ),
    ]);

  each("import until readable, s", ({ readable }) => readable / 1000);
  each("import until searchable, s", ({ searchable }) => searchable / 1000);
  each("  other requests, 95th percentile, ms", ({ wait }) => wait);
  each("  peak memory, MB", ({ peak }) => peak);
  const starts = sites.map(() => []);
  for (let run = 0; run < 3; run++)
    for (const [index, site] of sites.entries()) starts[index].push(await restart(site));
  each("start-up until the first page, ms", (_, index) => quantile(starts[index], 0.5));
  each("  then checking every file, s", ({ checking }) => checking / 1000);
  for (const file of ["tidings.db", "search.db"])
    each(
      `${file}, bytes an article`,
      ({ daemon, facts }) => statSync(join(daemon.dataDir, file)).size / facts.articles,
    );

  await time("the group list", ({ daemon }) => daemon.call("/groups"));
  // Pages that are full at 100,000 articles too.
  const [articles, threads] = groups > 1 ? [20, 5] : [100, 50];
  rows.push(...(await pages(sites, "articles", articles)), ...(await pages(sites, "threads", threads)));
  await time("the unread articles", ({ daemon }) => daemon.call(`${GROUP}/articles?limit=${articles}`));
  await time("a page by a list of labels", ({ daemon }) =>
    daemon.call(`${GROUP}/articles?limit=${articles}&sort=labels&labelOrder=a`),
  );
  await time("a thread", ({ daemon }) => daemon.call(`${GROUP}/articles/1/thread`));
  await time("a mark", mark);
  await time("a sync with nothing new", ({ daemon }) => daemon.sync(), groups > 1 ? 5 : 51);
  await time("a search for a rare word", ({ daemon, facts }) => daemon.call(`/search?q=${facts.needle}&limit=20`));
  rows.push(...(await longJob(sites, "rescoring all", rescore)), ...(await longJob(sites, "catching up all", catchUp)));
  each("peak memory since start-up, MB", ({ daemon }) => daemon.peak());
  for (const { daemon } of sites) await daemon.stop();
  printTable([
    [groups > 1 ? `In ${groups} groups` : "In one group", ...SIZES, "last step"],
    ...rows.map(([title, values]) => [title, ...values, growthOf(values)]),
  ]);
}

/** What grows with the store, and what stays flat. */
export default async function growth() {
  for (const groups of LAYOUTS) await measure(groups);
}
