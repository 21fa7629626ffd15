import { once } from "node:events";
import { createServer, get } from "node:http";
import pino from "pino";
import { expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { httpApp } from "../../api/http.ts";
import { Reply, route } from "../../api/route.ts";
import { limits } from "../../formats/limits.ts";
import { ClockedDaemon, SECOND } from "../support/clocked.ts";
import { TOKEN } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { listen } from "../support/servers.ts";

async function connect(daemon, options) {
  const headers = { authorization: `Bearer ${TOKEN}` };
  const socket = new WebSocket(`${daemon.url.replace("http", "ws")}/v1/events`, { headers, ...options });
  onTestFinished(() => socket.terminate());
  await once(socket, "open");
  return socket;
}

/** Resolves once the daemon has read all that was sent before. */
const roundTrip = (socket) => (socket.ping(), once(socket, "pong"));

test("a socket that is not read is dropped, even if it sends pongs, and one that is read stays", async () => {
  const daemon = await ClockedDaemon.with({});
  const [reading, deaf] = [await connect(daemon), await connect(daemon, { autoPong: false })];
  const [pinged, dropped] = [once(reading, "ping"), once(deaf, "close")];
  await daemon.pass(30 * SECOND);
  await pinged;
  deaf.pong();
  await Promise.all([roundTrip(reading), roundTrip(deaf)]);
  await daemon.pass(30 * SECOND);
  expect((await dropped)[0]).toBe(1006);
  await roundTrip(reading);
});

test("little is queued for a socket that is not read, and it misses nothing when it reads again", async () => {
  const daemon = await ClockedDaemon.with({ mail: nnml({ talk: [message("a")] }) });
  const socket = await connect(daemon);
  const frames = [];
  socket.on("message", (frame) => frames.push(JSON.parse(frame)));
  // The system's buffers take megabytes, so writes are held back here as if they were full.
  const held = [];
  const sending = vi.spyOn(WebSocket.prototype, "send").mockImplementation(function (...args) {
    held.push(() => this.send(...args));
  });
  onTestFinished(() => sending.mockRestore());
  const seqs = [];
  for (let round = 0; round < 20; round++) {
    seqs.push((await daemon.mark("mail:talk", 1, [`label:${round}`])).seq);
    await daemon.post("/topics", { path: `Topic ${round}` });
  }
  expect(held).toHaveLength(1);

  sending.mockRestore();
  for (const release of held) release();
  await expect.poll(() => frames.filter(({ type }) => type === "marks").map(({ seq }) => seq)).toEqual(seqs);
  expect(frames).toContainEqual({ type: "topics" });
});

test("a reply that is not read is given up", async () => {
  const before = limits.readerStallSeconds;
  limits.readerStallSeconds = 0.1;
  onTestFinished(() => (limits.readerStallSeconds = before));
  let isGivenUp = false;
  async function* endless() {
    try {
      for (;;) yield Buffer.alloc(1 << 20);
    } finally {
      isGivenUp = true;
    }
  }
  const routes = [route("GET /endless", { summary: "", open: true }, () => new Reply(200, endless()))];
  const access = { listen: { host: "127.0.0.1" }, allowedHosts: [] };
  const port = await listen(createServer(httpApp(routes, undefined, access, pino({ enabled: false }), () => {})));
  const [response] = await once(get(`http://127.0.0.1:${port}/v1/endless`, { agent: false }), "response");
  response.on("error", () => {});
  await expect.poll(() => isGivenUp).toBe(true);
});
