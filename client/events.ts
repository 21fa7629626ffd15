import type { Change, Status, Timetable } from "../api/schemas.ts";

export type Frame =
  | Change
  | { type: "reset"; seq: number }
  | { type: "hello"; since: number }
  | { type: "topics" }
  | ({ type: "progress"; finished: boolean } & Status["jobs"][number])
  | ({ type: "timetable" } & Timetable);

/** As much of a WebSocket as the stream uses. */
export interface Socket {
  addEventListener(type: "message", listener: (event: { data: unknown }) => void): void;
  addEventListener(type: "close" | "error", listener: () => void): void;
  close(): void;
}
export type SocketClass = new (url: string, protocols: string[]) => Socket;

export interface EventOptions {
  /** Default: from now. */
  since?: number;
  signal?: AbortSignal;
  /** Default: the global one, or else that of the package `ws`. */
  WebSocket?: SocketClass;
}

const [FIRST_WAIT, LONGEST_WAIT] = [250, 10_000];

/**
 * Every change in order, with none lost or repeated, however often the connection drops. Each drop is told as a frame
 * `disconnected`, and each connection as `hello`. It ends when the signal is aborted, or `check` throws.
 */
export async function* follow(
  url: string,
  token: string,
  check: () => Promise<void>,
  { since, signal, WebSocket }: EventOptions,
): AsyncGenerator<Frame | { type: "disconnected" }> {
  const Class =
    WebSocket ?? (globalThis as { WebSocket?: SocketClass }).WebSocket ?? ((await import("ws")).default as SocketClass);
  // A browser cannot set a header on a socket, and a URL would end up in logs.
  const protocols = ["tidings", `token.${hex(token)}`];
  for (let [seq, wait] = [since, FIRST_WAIT]; !signal?.aborted; wait = Math.min(wait * 2, LONGEST_WAIT)) {
    const socket = new Class(
      `${url.replace(/^http/, "ws")}/v1/events${seq === undefined ? "" : `?since=${seq}`}`,
      protocols,
    );
    for await (const frame of framesOf(socket, signal)) {
      if (frame.type === "hello") [seq, wait] = [frame.since, FIRST_WAIT];
      else if ("seq" in frame) seq = frame.seq;
      yield frame;
    }
    if (signal?.aborted) return;
    yield { type: "disconnected" };
    await pause(wait, signal);
    if (!signal?.aborted) await check();
  }
}

function hex(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function* framesOf(socket: Socket, signal: AbortSignal | undefined): AsyncGenerator<Frame> {
  let [queue, isOver, wake]: [Frame[], boolean, () => void] = [[], false, () => {}];
  const end = (): void => {
    isOver = true;
    wake();
  };
  socket.addEventListener("message", ({ data }) => {
    queue.push(JSON.parse(String(data)) as Frame);
    wake();
  });
  socket.addEventListener("close", end);
  socket.addEventListener("error", end);
  signal?.addEventListener("abort", end);
  try {
    while (!signal?.aborted && (queue.length > 0 || !isOver)) {
      if (queue.length === 0) await new Promise<void>((resolve) => (wake = resolve));
      const ready = queue;
      queue = [];
      yield* ready;
    }
  } finally {
    signal?.removeEventListener("abort", end);
    socket.close();
  }
}

function pause(time: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", done);
      resolve();
    };
    const timer = setTimeout(done, time);
    signal?.addEventListener("abort", done);
  });
}
