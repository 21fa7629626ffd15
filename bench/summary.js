import assert from "node:assert/strict";
import { join } from "node:path";
import { corpus } from "./corpus.js";
import { printTable, quantile, startDaemon, timed } from "./harness.js";

const COUNT = Number(process.env.ARTICLES ?? 100_000);
const GROUP = "/groups/mail:bench";
/** VM's default. */
const FORMAT = '%n %*%a %-17.17F %-3.3m %2d %4l/%-5c %I"%s"';

async function listAll(daemon, query) {
  const articles = [];
  for await (const { line } of daemon.walk(`${GROUP}/articles?show=all${query}`, "articles")) articles.push(line);
  assert.equal(articles.length, corpus(COUNT).articles);
  assert.equal(articles.every(Boolean), query !== "");
}

/** The time of a request, and the longest that others wait meanwhile. */
async function beside(daemon, path) {
  const waits = [];
  const state = { running: true };
  const time = timed(() => daemon.call(path)).finally(() => (state.running = false));
  while (state.running) waits.push(await timed(() => daemon.call("/status?groups=false")));
  return [await time, Math.max(...waits)].map(Math.round);
}

/** What summary lines add to a listing, and what a walk through the whole group costs. */
export default async function summary() {
  const directory = join(corpus(COUNT).folder, "nnml");
  const daemon = await startDaemon({ servers: { mail: { backend: "nnml", directory } } });
  await daemon.sync();
  await daemon.idle();

  const times = [[], []];
  for (let run = 0; run < 5; run++) {
    times[0].push(await timed(() => listAll(daemon, "")));
    times[1].push(await timed(() => listAll(daemon, `&format=${encodeURIComponent(FORMAT)}`)));
  }
  const [plain, formatted] = times.map((each) => Math.round(quantile(each, 0.5)));
  printTable([
    [`${COUNT} articles`, "ms"],
    ["Listing them", plain],
    ["Listing them with summary lines", formatted],
    ["Formatting: the difference, to be less than listing", formatted - plain],
  ]);

  const rows = [["Without an index", "ms", "longest wait of others, ms"]];
  rows.push(["A page by an order of labels", ...(await beside(daemon, `${GROUP}/articles?sort=labels&labelOrder=a`))]);
  rows.push(["The next with a label that none has", ...(await beside(daemon, `${GROUP}/articles/1/next?label=none`))]);
  printTable(rows);
  await daemon.stop();
}
