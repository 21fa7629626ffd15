import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import WebSocket from "ws";
import { scratch, write } from "./scratch.ts";

export const TOKEN = "test-token-0123456789";
/** The built program. TIDINGS_DIST names another build than the usual one. */
export const BIN = join(
  process.env.TIDINGS_DIST ?? fileURLToPath(new URL("../../dist", import.meta.url)),
  "cli/main.js",
);

export const at = (id, rest = "") => `/groups/${encodeURIComponent(id)}${rest}`;
export const numbers = (articles) => articles.map((article) => article.number);

/** The real program in a home of its own, driven as a client would. It is killed when the test ends. */
export class Daemon {
  constructor(config = {}) {
    this.home = scratch();
    this.dataDir = join(this.home, "data");
    this.configFile = join(this.home, "config.yaml");
    this.env = {
      PATH: process.env.PATH,
      HOME: this.home,
      TZ: "UTC",
      TIDINGS_TOKEN: TOKEN,
      TIDINGS_CONFIG: this.configFile,
    };
    this.configure(config);
    onTestFinished(() => this.stop("SIGKILL"));
  }

  /** Starts a daemon with these servers, and waits for a first sync without errors. */
  static async synced(servers, config = {}) {
    const daemon = await new Daemon({ servers, ...config }).start();
    expect((await daemon.sync()).errors).toEqual([]);
    return daemon;
  }

  configure(config) {
    write(this.configFile, JSON.stringify({ listen: "127.0.0.1:0", dataDir: this.dataDir, ...config }, null, 2));
  }

  async start() {
    this.child = spawn(process.execPath, [BIN, "serve"], { env: this.env });
    this.exited = once(this.child, "exit");
    this.log = "";
    this.child.stderr.on("data", (chunk) => (this.log += chunk));
    const [line] = await Promise.race([once(this.child.stdout, "data"), once(this.child, "close")]);
    this.url = /^listening on (\S+)\n/m.exec(line)?.[1];
    this.nntpPort = Number(/^nntp on \S+:(\d+)\n/.exec(line)?.[1]);
    if (!this.url) throw new Error(`The daemon did not start: ${this.log}`);
    return this;
  }

  /** Gives the exit status. */
  async stop(signal = "SIGTERM") {
    this.child?.kill(signal);
    return (await this.exited)?.[0];
  }

  async restart(signal = "SIGTERM") {
    await this.stop(signal);
    return this.start();
  }

  /** Does something that makes the daemon start again by itself, and follows it to its new port. */
  async reopening(act) {
    const listening = once(this.child.stdout, "data");
    const result = await act();
    this.url = /^listening on (\S+)\n/m.exec((await listening)[0])[1];
    return result;
  }

  /** Runs a command, and gives its status and output whether it failed or not. */
  cli(...args) {
    return new Promise((resolve) => {
      const options = { env: this.env, cwd: this.home, timeout: 50_000, maxBuffer: 1 << 28 };
      execFile(process.execPath, [BIN, ...args], options, (error, stdout, stderr) =>
        resolve({ status: error ? error.code : 0, stdout, stderr }),
      );
    });
  }

  /** One request, with `path` from the root. A header set to null is left out. */
  async request(method, path, { body, headers } = {}) {
    const given = Object.entries({ authorization: `Bearer ${TOKEN}`, ...headers }).filter(
      ([, value]) => value !== null,
    );
    const sent = request(this.url + path, { method, headers: Object.fromEntries(given), agent: false });
    sent.end(body?.constructor === Object ? JSON.stringify(body) : body);
    const [response] = await once(sent, "response");
    const bytes = Buffer.concat(await response.toArray());
    const json = /json/.test(response.headers["content-type"]) ? JSON.parse(bytes) : undefined;
    return { status: response.statusCode, headers: response.headers, bytes, json };
  }

  /** A request under /v1 that must succeed. */
  async call(method, path, body) {
    const { status, json } = await this.request(method, `/v1${path}`, { body });
    if (status >= 300) throw Object.assign(new Error(`${method} ${path}: ${status} ${json?.detail}`), { status });
    return json;
  }

  /** Every page of a list. */
  async list(path, key, limit = 1000) {
    const items = [];
    for (let cursor = ""; cursor !== null;) {
      const page = await this.get(`${path}${path.includes("?") ? "&" : "?"}limit=${limit}&cursor=${cursor}`);
      items.push(...page[key]);
      cursor = page.next;
    }
    return items;
  }

  get = (path) => this.call("GET", path);
  post = (path, body) => this.call("POST", path, body);
  patch = (path, body) => this.call("PATCH", path, body);
  sync = (scope) => this.post("/sync", { wait: true, ...scope });
  idle = () => expect.poll(async () => (await this.get("/status")).idle).toBe(true);
  group = (id) => this.get(at(id));
  articles = (id, query = "show=all&hidden=true") => this.list(at(id, `/articles?${query}`), "articles");
  threads = (id, query = "show=all") => this.list(at(id, `/threads?${query}`), "threads");
  article = (id, number) => this.get(at(id, `/articles/${number}`));
  mark = (id, range, add, remove) => this.post(at(id, "/marks"), { articles: String(range), add, remove });

  /** Opens the event socket. The array that it gives fills with frames. */
  async events(since, headers = { authorization: `Bearer ${TOKEN}` }) {
    const query = since === undefined ? "" : `?since=${since}`;
    const socket = new WebSocket(`${this.url.replace("http", "ws")}/v1/events${query}`, { headers });
    const frames = [];
    socket.on("message", (frame) => frames.push(JSON.parse(frame))).on("error", () => {});
    onTestFinished(() => socket.terminate());
    await once(socket, "open");
    return frames;
  }
}
