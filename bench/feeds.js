import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { medianOf, printTable, RUNS, startDaemon, timed } from "./harness.js";
import { isInstalled, newsboat } from "./peers.js";

const [FEEDS, ENTRIES, HOSTS] = [200, 50, 100];
const ROUND_TRIP = 50;
const TEXT = '<p>The kiln was opened &amp; the glaze had <a href="https://example.org/">held on all but two</a>.</p>';

function feed(name) {
  const entry = (_, index) => {
    const link = `https://example.org/${name}/${index}`;
    return `<item><title>Firing ${index} of ${name}</title><link>${link}</link><guid>${link}</guid>
      <pubDate>${new Date(Date.now() - index * 3_600_000).toUTCString()}</pubDate>
      <description><![CDATA[${TEXT.repeat(11)}]]></description></item>`;
  };
  return `<?xml version="1.0"?><rss version="2.0"><channel><title>${name}</title><link>https://example.org/</link>
    ${Array.from({ length: ENTRIES }, entry).join("")}</channel></rss>`;
}

/** Each site has a loopback address of its own, since both readers limit what they ask of one host. */
async function serveFeeds() {
  const bodies = Array.from({ length: FEEDS }, (_, index) => Buffer.from(feed(`f${index}`)));
  const answer = ({ url }, reply) => setTimeout(() => reply.end(bodies[url.slice(1)]), ROUND_TRIP);
  const sites = Array.from({ length: HOSTS }, (_, index) => createServer(answer).listen(0, `127.0.0.${index + 1}`));
  await Promise.all(sites.map((site) => once(site.unref(), "listening")));
  return bodies.map((_, index) => {
    const { address, port } = sites[index % HOSTS].address();
    return `http://${address}:${port}/${index}`;
  });
}

async function firstFetch(urls) {
  const feeds = Object.fromEntries(urls.map((url, index) => [`f${index}`, url]));
  let [daemon, entries] = [undefined, 0];
  const time = await timed(async () => {
    daemon = await startDaemon({ servers: { feeds: { backend: "nnrss", feeds } } });
    await daemon.sync();
  });
  for await (const { unread } of daemon.walk("/groups?server=feeds", "groups")) entries += unread;
  await daemon.stop();
  return { time, entries };
}

/** A first fetch of many feeds, from process start, against Newsboat. */
export default async function feeds() {
  const urls = await serveFeeds();
  const hasPeer = isInstalled("newsboat");
  const [ours, theirs] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    ours.push(await firstFetch(urls));
    if (hasPeer) theirs.push(await newsboat(urls));
  }
  for (const { entries } of [...ours, ...theirs]) assert.equal(entries, FEEDS * ENTRIES);
  const [time, its] = [medianOf(ours, "time"), medianOf(theirs, "time")];
  printTable([
    [`${FEEDS} feeds of ${ENTRIES} entries`, "tidings, ms", "Newsboat, ms", "times faster"],
    ["first fetch", time, ...(hasPeer ? [its, its / time] : [])],
  ]);
}
