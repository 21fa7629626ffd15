import assert from "node:assert/strict";
import { connect } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { corpus } from "./corpus.js";
import { medians, printTable, startDaemon, timed } from "./harness.js";

const SIZES = (process.env.SIZES ?? "10000,100000").split(",").map(Number);
const state = (name) => `user/-/state/com.google/${name}`;

/** Whether the Google Reader API's pages cost the same in a large group as in a small one, and how fast OVER runs. */
export default async function readers() {
  const columns = [];
  for (const size of SIZES) columns.push(await measure(size));
  const row = (title) => [title, ...columns.map((column) => column[title].toFixed(1))];
  printTable([["", ...SIZES], ...Object.keys(columns[0]).map(row)]);
}

async function measure(size) {
  const { folder, articles } = corpus(size);
  const mail = { backend: "nnml", directory: join(folder, "nnml") };
  const daemon = await startDaemon({ nntpListen: "127.0.0.1:0", servers: { mail } });
  await daemon.call("/sync", { wait: true });
  await daemon.call("/groups/mail:bench/marks", { articles: "1-100", add: ["read", "tick"] });
  await daemon.idle();

  const ids = (query) => async () => {
    const url = `${daemon.url}/greader/reader/api/0/stream/items/ids?n=100&${query}`;
    const response = await fetch(url, { headers: { authorization: `GoogleLogin auth=${daemon.token}` } });
    assert.equal((await response.json()).itemRefs.length, 100);
  };
  const queries = [`xt=${state("read")}`, `s=${state("read")}`, `s=${state("starred")}`, "ot=1&r=o"];
  const times = await medians(queries.map(ids));

  let overviews = 0;
  const over = await timed(async () => {
    const socket = connect(daemon.nntpPort, "127.0.0.1");
    socket.end(`AUTHINFO USER me\r\nAUTHINFO PASS ${daemon.token}\r\nGROUP mail.bench\r\nOVER 1-\r\n`);
    for await (const line of createInterface({ input: socket })) overviews += Number(line.includes("\t"));
  });
  assert.equal(overviews, articles);
  await daemon.stop();
  return {
    ...Object.fromEntries(queries.map((query, index) => [`100 ids, ${query}, ms`, times[index]])),
    "OVER, thousands a second": articles / over,
  };
}
