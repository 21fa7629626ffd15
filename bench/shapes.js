import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { medians, printTable, quantile, scratch, startDaemon, timed } from "./harness.js";

const COUNT = Number(process.env.ARTICLES ?? 20_000);
const GROUP = "/groups/nnml:bench";

/** Each gives an article's subject and the number of its parent, if any. */
const SHAPES = {
  "threads of five": (number) => [`Firing ${Math.ceil(number / 5)}`, number % 5 !== 1 && number - 1],
  "one chain": (number) => ["Firing", number - 1],
  "one root": (number) => ["Firing", number > 1 && 1],
  "one subject": () => ["Firing"],
  "every second read": (number) => SHAPES["threads of five"](number),
};

function storeOf(shape) {
  const directory = scratch();
  mkdirSync(join(directory, "bench"));
  for (let number = 1; number <= COUNT; number++) {
    const [subject, parent] = shape(number);
    const head = [
      `From: potter${number % 100}@example.org`,
      `Subject: ${parent ? "Re: " : ""}${subject}`,
      `Date: ${new Date(1_700_000_000_000 + number * 60_000).toUTCString()}`,
      `Message-ID: <${number}@example.org>`,
      ...(parent ? [`References: <${parent}@example.org>`] : []),
    ];
    writeFileSync(join(directory, `bench/${number}`), `${head.join("\n")}\n\nThe glaze held.\n`);
  }
  return directory;
}

async function measure(name, shape) {
  const daemon = await startDaemon({ servers: { nnml: { backend: "nnml", directory: storeOf(shape) } } });
  let waits;
  const importing = await timed(async () => (waits = await daemon.waitsDuring(daemon.sync)));
  const odd = Array.from({ length: COUNT / 2 }, (_, index) => 2 * index + 1).join();
  if (name === "every second read") await daemon.call(`${GROUP}/marks`, { articles: odd, add: ["read"] });
  await daemon.idle();
  const [{ total, unread }, { threads }] = [await daemon.call(GROUP), await daemon.call(`${GROUP}/threads?limit=1`)];
  assert.deepEqual([total, unread], [COUNT, name === "every second read" ? COUNT / 2 : COUNT]);
  assert.equal(threads[0].total, name.startsWith("one ") ? COUNT : 5);

  let marks = 0;
  const mark = () => daemon.call(`${GROUP}/marks`, { articles: String(2 * ++marks), add: ["read"] });
  const paths = ["/groups", `${GROUP}/articles`, `${GROUP}/threads?limit=50`, `${GROUP}/articles/1/thread`];
  const times = await medians([mark, ...paths.map((path) => () => daemon.call(path))], 15);
  const catchUp = await timed(() => daemon.call(`${GROUP}/catchup`, {}));
  const row = [name, importing, quantile(waits, 0.95), ...times, catchUp, daemon.peak()];
  await daemon.stop();
  return row;
}

/** Awkward groups, beside an ordinary one of the same size. */
export default async function shapes() {
  // oxfmt-ignore
  const rows = [[
    `${COUNT} articles, ms`, "import", "others, p95", "a mark", "groups", "100 articles", "50 threads", "a thread", "catch-up", "peak, MB",
  ]];
  for (const [name, shape] of Object.entries(SHAPES)) rows.push(await measure(name, shape));
  printTable(rows);
}
