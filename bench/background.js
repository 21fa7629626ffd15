import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer as createWebServer } from "node:http";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { printTable, quantile, startDaemon, timed } from "./harness.js";
import { message, withInn } from "./lab.js";

const size = (name, usual) => Number(process.env[name] ?? usual);
const [READ, BODIES, FEEDS] = [size("BENCH_READ", 50), size("BENCH_BODIES", 1000), size("BENCH_FEEDS", 500)];
/** The idle daemon is watched for a whole round of polls, after its first fetch has died down. */
const [SETTLING, WATCHING] = [size("BENCH_SETTLE_SECONDS", 90), size("BENCH_IDLE_SECONDS", 600)];
const ROUND_TRIP = 100;
const READING_PACE = 500;
const GROUP = "/groups/news:bench.talk";
const TEXT = "The kiln was opened in the morning, and the glaze had held on all but two.\n".repeat(40);

async function listen(server) {
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return server.address().port;
}

/** Gives the port of a proxy that holds all bytes back for half a round trip in each direction. */
function slowProxy(port) {
  const relay = (from, to) =>
    from
      .on("data", (chunk) => setTimeout(() => to.write(chunk), ROUND_TRIP / 2))
      .on("close", () => setTimeout(() => to.end(), ROUND_TRIP / 2))
      .on("error", () => {});
  return listen(
    createServer({ noDelay: true }, (client) => {
      const server = connect({ port, host: "127.0.0.1", noDelay: true });
      relay(client, server);
      relay(server, client);
    }),
  );
}

async function syncedDaemon(config) {
  const daemon = await startDaemon(config);
  await daemon.sync();
  await daemon.idle();
  return daemon;
}

/** Enters the group and reads in order. An article is from the cache if its overview says so just before. */
async function read(news, prefetch) {
  const daemon = await syncedDaemon({ prefetch, servers: { news } });
  await daemon.call(`${GROUP}/articles`);
  const waits = [];
  let cached = 0;
  for (let number = 1; number <= READ; number++) {
    await sleep(Math.max(0, READING_PACE - (waits.at(-1) ?? 0)));
    // Unlike a list, a thread starts no prefetch.
    cached += Number((await daemon.call(`${GROUP}/articles/${number}/thread`)).articles[0].offline);
    waits.push(await timed(async () => assert.match((await daemon.call(`${GROUP}/articles/${number}`)).text, /kiln/)));
    await daemon.call(`${GROUP}/marks`, { articles: String(number), add: ["read"] });
  }
  await daemon.stop();
  return { cached: cached / READ, wait: quantile(waits, 0.5) };
}

async function download(news) {
  const daemon = await syncedDaemon({ prefetch: 0, servers: { news } });
  const time = await timed(async () => {
    await daemon.call(`${GROUP}/marks`, { articles: `1-${BODIES}`, add: ["download"] });
    await daemon.idle();
  });
  const { articles } = await daemon.call(`${GROUP}/articles?limit=1000`);
  assert.equal(articles.filter(({ offline }) => offline).length, Math.min(BODIES, 1000));
  await daemon.stop();
  return time;
}

async function newsRows(inn) {
  const article = (_, index) => message(`a${index}`, { Newsgroups: "bench.talk", body: TEXT });
  await inn.load(Array.from({ length: Math.max(READ, BODIES) }, article));
  const news = { ...inn.config, subscribe: ["bench.*"], port: await slowProxy(inn.config.port) };
  const [on, off, time] = [await read(news, 30), await read(news, 0), await download(news)];
  return [
    [`${READ} articles read: from the cache`, `${(100 * on.cached).toFixed(0)}%`, "95% or more"],
    ["median wait with prefetch, and without", `${on.wait.toFixed(1)} ms, ${off.wait.toFixed(1)} ms`, ""],
    ["times shorter", (off.wait / on.wait).toFixed(1), "20 or more"],
    [`${BODIES} bodies downloaded`, `${(time / 1000).toFixed(2)} s`, ""],
    [`as a share of ${BODIES} round trips`, (time / ROUND_TRIP / BODIES).toFixed(3), "under 0.1"],
  ];
}

/** Feeds of 20 entries that never change. One in five has no validator, and so is sent whole at every poll. */
function serveFeed(request, reply) {
  const name = request.url.slice(1);
  if (request.headers["if-none-match"]) return reply.writeHead(304).end();
  const item = (_, index) =>
    `<item><title>Firing ${index}</title><guid>urn:${name}:${index}</guid><description>${TEXT}</description></item>`;
  if (Number(name) % 5 > 0) reply.setHeader("etag", '"1"');
  reply.end(
    `<rss version="2.0"><channel><title>${name}</title>${Array.from({ length: 20 }, item).join("")}</channel></rss>`,
  );
}

async function idleRows() {
  let polls = 0;
  const port = await listen(createWebServer(serveFeed).on("request", () => polls++));
  const feeds = Object.fromEntries(Array.from({ length: FEEDS }, (_, n) => [`f${n}`, `http://127.0.0.1:${port}/${n}`]));
  const daemon = await syncedDaemon({ servers: { feeds: { backend: "nnrss", feeds } } });
  await sleep(SETTLING * 1000);
  const [pollsBefore, busyBefore, memory] = [polls, daemon.processorSeconds(), []];
  for (let second = 0; second < WATCHING; second++) memory.push(await sleep(1000).then(daemon.memory));
  const share = (daemon.processorSeconds() - busyBefore) / WATCHING;
  await daemon.stop();
  return [
    [`${FEEDS} feeds for ${WATCHING} s: polls`, polls - pollsBefore, ""],
    ["share of a core", `${(100 * share).toFixed(2)}%`, "under 1%"],
    ["memory, median", `${quantile(memory, 0.5).toFixed(0)} MB`, "under 150 MB"],
    ["memory, highest", `${quantile(memory, 1).toFixed(0)} MB`, ""],
  ];
}

/** Prefetch and downloads from INN behind a slow link, and the cost of an idle daemon. A size of 0 skips its part. */
export default async function background() {
  printTable([
    ["", "measured", "target"],
    ...(READ ? await withInn(newsRows) : []),
    ...(FEEDS ? await idleRows() : []),
  ]);
}
