import { randomUUID } from "node:crypto";
import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocketServer, type WebSocket } from "ws";
import type { Clock } from "../daemon/clock.ts";
import type { Parts } from "../daemon/parts.ts";
import { changesSince, latestSeq } from "../daemon/store/changes.ts";
import type { Job, Timetable } from "../daemon/sync/activity.ts";
import { limits } from "../formats/limits.ts";
import { refuseForeign, refuseStranger, tokenOf, type Access } from "./access.ts";
import { problem, problemResponse, type Problem } from "./problems.ts";
import { timetableView } from "./views.ts";

const FRAMES_AT_ONCE = 200;
/** With this many bytes unsent, nothing more is queued for a client. */
const BACKLOG = 64 * 1024;
const HEARTBEAT = 30_000;

/** Serves /v1/events. Gives a function that closes every socket. */
export function serveEvents(server: Server, parts: Parts, access: Access, clock: Clock): () => void {
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: limits.socketFrameBytes,
    autoPong: false,
    handleProtocols: (offered) => offered.has("tidings") && "tidings",
  });
  const tokens = new WeakMap<WebSocket, string>();
  async function upgrade(request: IncomingMessage, stream: Duplex, head: Buffer): Promise<void> {
    const [path, query] = (request.url ?? "").split("?");
    const since = new URLSearchParams(query).get("since");
    const refusal =
      refuseForeign(access, request.headers) ?? (await refuseStranger(access, request)) ?? refuseTarget(path, since);
    if (refusal) return void stream.end(problemResponse(refusal));
    sockets.handleUpgrade(request, stream, head, (socket) => {
      tokens.set(socket, tokenOf(request.headers) ?? "");
      follow(socket, parts, since === null ? latestSeq(parts.store) : Number(since));
      dropWhenDeaf(socket, clock);
    });
  }
  server.on("upgrade", (request: IncomingMessage, stream: Duplex, head: Buffer) => {
    stream.on("error", () => {});
    if (request.headers.upgrade?.toLowerCase() !== "websocket") ignoreUpgrade(server, request, stream, head);
    else upgrade(request, stream, head).catch(() => stream.destroy());
  });
  access.gate.on("revoked", () => {
    for (const socket of sockets.clients)
      if (!access.gate.rightsOf(tokens.get(socket) ?? "")) socket.close(1008, "The token was revoked.");
  });
  return () => {
    for (const socket of sockets.clients) socket.close(1001, "The daemon is stopping.");
  };
}

/** Java's client and "curl --http2" offer h2c with every request. They get a plain reply (RFC 9110, 7.8). */
function ignoreUpgrade(server: Server, request: IncomingMessage, stream: Duplex, rest: Buffer): void {
  const { upgrade: _, ...headers } = request.headersDistinct;
  const lines = Object.entries(headers).flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}`));
  const head = [`${request.method} ${request.url} HTTP/${request.httpVersion}`, ...lines, "", ""].join("\r\n");
  stream.unshift(Buffer.concat([Buffer.from(head, "latin1"), rest]));
  server.emit("connection", stream);
}

function refuseTarget(path: string | undefined, since: string | null): Problem | undefined {
  if (path !== "/v1/events") return problem(404, "The only socket is /v1/events.");
  return since === null || /^\d{1,15}$/.test(since) ? undefined : problem(400, "Bad query: since: expected a seq");
}

/** Each client reads the change log at its own pace, so replaying and following are one thing, and nothing piles up. */
function follow(socket: WebSocket, { store, activity }: Parts, since: number): void {
  let sent = since;
  let [draining, topicsChanged] = [false, false];
  const tell = (frame: object): void => socket.send(JSON.stringify(frame));

  const catchUp = (): void => {
    // A commit calls this function again, which must be over before `sent` is read.
    store.commitOpen();
    if (draining || socket.readyState !== socket.OPEN) return;
    const frames = changesSince(store, sent, FRAMES_AT_ONCE) ?? [{ type: "reset", seq: latestSeq(store) }];
    const texts = topicsChanged ? [JSON.stringify({ type: "topics" })] : [];
    topicsChanged = false;
    let room = BACKLOG;
    for (const frame of frames) {
      const text = JSON.stringify(frame);
      texts.push(text);
      sent = frame.seq;
      room -= text.length;
      if (room <= 0) break;
    }
    const last = texts.pop();
    if (last === undefined) return;
    for (const text of texts) socket.send(text);
    draining = true;
    socket.send(last, () =>
      setImmediate(() => {
        draining = false;
        catchUp();
      }),
    );
  };
  const topics = (): void => {
    topicsChanged = true;
    catchUp();
  };
  // A client that is behind can do without these.
  const hint = (frame: object): void => {
    if (socket.bufferedAmount < BACKLOG) tell(frame);
  };
  const progress = (job: Job): void => hint({ type: "progress", ...job, finished: false });
  const done = (job: Job): void => hint({ type: "progress", ...job, finished: true });
  const timetable = (entry: Timetable): void => hint({ type: "timetable", ...timetableView(entry) });

  store.on("changes", catchUp).on("topics", topics);
  activity.on("progress", progress).on("done", done).on("timetable", timetable);
  socket.on("error", () => socket.terminate());
  socket.on("close", () => {
    store.off("changes", catchUp).off("topics", topics);
    activity.off("progress", progress).off("done", done).off("timetable", timetable);
  });
  tell({ type: "hello", since });
  catchUp();
}

/** Only a client that has read a ping can echo what it holds. */
function dropWhenDeaf(socket: WebSocket, clock: Clock): void {
  let awaited: string | undefined;
  const beat = (): void => {
    if (awaited !== undefined) return socket.terminate();
    awaited = randomUUID();
    socket.ping(awaited);
    callOff = clock.after(HEARTBEAT, beat);
  };
  let callOff = clock.after(HEARTBEAT, beat);
  socket.on("pong", (data) => {
    if (data.toString() === awaited) awaited = undefined;
  });
  socket.on("ping", (data) => {
    if (socket.bufferedAmount < BACKLOG) socket.pong(data);
  });
  socket.on("close", () => callOff());
}
