// How long other requests wait while a large attachment is uploaded, encoded, sent and archived.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import { createServer } from "node:net";
import { setTimeout as pause } from "node:timers/promises";
import { printTable, quantile, scratch, startDaemon, timed } from "./harness.js";

const MEGABYTES = Number(process.env.BENCH_MEGABYTES ?? 25);
const RUNS = 3;

/** An SMTP server that only counts, so that it takes no time from the client in this process. */
async function sink() {
  const sizes = [];
  const server = createServer((socket) => {
    let message;
    socket.on("error", () => {}).write("220 ready\r\n");
    socket.on("data", (chunk) => {
      if (!message) {
        if (String(chunk).startsWith("DATA")) message = { bytes: 0, tail: "" };
        return void socket.write(message ? "354 go on\r\n" : "250 ok\r\n");
      }
      message.bytes += chunk.length;
      message.tail = (message.tail + chunk.subarray(-5).toString()).slice(-5);
      if (message.tail !== "\r\n.\r\n") return;
      sizes.push(message.bytes);
      message = undefined;
      socket.write("250 taken\r\n");
    });
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { port: server.address().port, sizes };
}

export default async function run() {
  const { port, sizes } = await sink();
  const daemon = await startDaemon({
    servers: { mail: { backend: "nnml", directory: scratch() } },
    identities: {
      default: { address: "ada@example.org", gcc: "mail:sent", smtp: { host: "127.0.0.1", port, tls: "none" } },
    },
  });
  const content = randomBytes(MEGABYTES * 2 ** 20);

  async function send() {
    const { id } = await daemon.call("/drafts", { kind: "new", headers: { to: "wen@example.org" } });
    const headers = { authorization: `Bearer ${daemon.token}` };
    // Not fetch, whose copies of the body would stall this process and count as the daemon's delay.
    const url = `${daemon.url}/v1/drafts/${id}/attachments?filename=big.bin`;
    const [response] = await once(request(url, { method: "POST", headers }).end(content), "response");
    await response.toArray();
    const { state, error } = await daemon.call(`/drafts/${id}/send`, {});
    assert.deepEqual([state, error, sizes.at(-1) > content.length], ["sent", null, true]);
  }

  async function beside(name, work) {
    const [waits, job] = [[], {}];
    const working = timed(work).finally(() => (job.over = true));
    for (; !job.over; await pause(2)) waits.push(await timed(() => daemon.call("/groups")));
    return [
      name,
      ...[await working, waits.length, ...[0.5, 0.99, 1].map((share) => quantile(waits, share))].map(Math.round),
    ];
  }

  await daemon.call("/sync", { wait: true });
  const rows = [await beside("nothing", () => pause(1000))];
  for (let each = 0; each < RUNS; each++) rows.push(await beside(`sending ${MEGABYTES} MB`, send));
  printTable([["GET /groups beside", "took ms", "requests", "median ms", "99% ms", "longest ms"], ...rows]);
  await daemon.stop();
}
