import { once } from "node:events";
import { join } from "node:path";
import WebSocket from "ws";
import { corpus } from "./corpus.js";
import { medians, printTable, startDaemon } from "./harness.js";

/** A daemon with so many open sockets, and a job that sets one mark and waits until each has heard of it. */
async function audience(count) {
  const daemon = await startDaemon({
    servers: { mail: { backend: "nnml", directory: join(corpus(1000).folder, "nnml") } },
  });
  await daemon.call("/sync", { wait: true });
  await daemon.idle();
  const headers = { authorization: `Bearer ${daemon.token}` };
  const sockets = Array.from(
    { length: count },
    () => new WebSocket(`${daemon.url.replace("http", "ws")}/v1/events`, { headers }),
  );
  await Promise.all(sockets.map((socket) => once(socket, "open")));

  let [number, waiting, allHeard] = [0, 0, () => {}];
  for (const socket of sockets)
    socket.on("message", (frame) => JSON.parse(frame).type === "marks" && --waiting === 0 && allHeard());
  const mark = () => {
    waiting = count;
    const heard = new Promise((resolve) => (allHeard = resolve));
    return Promise.all([heard, daemon.call("/groups/mail:bench/marks", { articles: String(++number), add: ["read"] })]);
  };
  return { daemon, mark };
}

/** How long one mark takes to reach one socket, and a hundred. */
export default async function sockets() {
  const both = [await audience(1), await audience(100)];
  const [one, hundred] = await medians(
    both.map(({ mark }) => mark),
    301,
  );
  await Promise.all(both.map(({ daemon }) => daemon.stop()));
  printTable([
    ["", "1 socket", "100 sockets", "ratio", "target"],
    [
      "from the request until all have the mark, ms",
      one.toFixed(2),
      hundred.toFixed(2),
      (hundred / one).toFixed(2),
      "under 5",
    ],
  ]);
}
