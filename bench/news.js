import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { corpus } from "./corpus.js";
import { medianOf, printTable, RUNS, startDaemon, timed } from "./harness.js";
import { withInn } from "./lab.js";

const COUNT = Number(process.env.ARTICLES ?? 20_000);

/** Asks for all overviews, and only counts their lines. */
async function drain({ host, port }) {
  const socket = connect(port, host);
  socket.write(`MODE READER\r\nGROUP bench\r\nOVER 1-${COUNT}\r\nQUIT\r\n`);
  let lines = 0;
  for await (const chunk of socket) for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) lines++;
  // The greeting, four replies and the closing dot.
  assert.equal(lines - 6, COUNT);
}

/** Timed from when the daemon listens, which is before it connects. */
async function firstSync({ host, port }, { folder, threads }) {
  const news = { backend: "nntp", host, port, tls: "none", subscribe: ["bench"], firstFetch: COUNT };
  const daemon = await startDaemon({ scoreDir: join(folder, "scores"), prefetch: 0, servers: { news } });
  const time = await timed(() => daemon.sync());
  const found = { articles: 0, threads: 0, scored: false };
  for await (const { total, score } of daemon.walk("/groups/news:bench/threads?show=all", "threads")) {
    found.threads++;
    found.articles += total;
    found.scored ||= score !== 0;
  }
  assert.deepEqual(found, { articles: COUNT, threads, scored: true });
  await daemon.stop();
  return time;
}

/** Storing, threading and scoring a group's overviews from INN, against draining them through a bare socket. */
export default function news() {
  const facts = corpus(COUNT);
  return withInn(async (inn) => {
    const article = (_, index) => readFileSync(join(facts.folder, `nnml/bench/${index + 1}`));
    await inn.load(Array.from({ length: COUNT }, article));
    const runs = [];
    for (let run = 0; run < RUNS; run++)
      runs.push({ bare: await timed(() => drain(inn.config)), ours: await firstSync(inn.config, facts) });
    const [bare, ours] = [medianOf(runs, "bare"), medianOf(runs, "ours")];
    printTable([
      [`${COUNT} overviews from INN`, "tidings, ms", "bare socket, ms", "times as long"],
      ["stored and scored", ours, bare, ours / bare],
    ]);
  });
}
