import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const RUNS = Number(process.env.RUNS ?? 3);
const TOKEN = "bench";

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "tidings-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the built daemon, on an empty data folder unless `home` is that of an earlier one. */
export async function startDaemon(config, home = scratch()) {
  const file = join(home, "config.json");
  writeFileSync(file, JSON.stringify({ listen: "127.0.0.1:0", dataDir: "data", ...config }));
  const env = { HOME: home, TIDINGS_TOKEN: TOKEN, TIDINGS_CONFIG: file };
  const child = spawn(process.execPath, [...process.execArgv, here("../dist/cli/main.js"), "serve"], {
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.prependListener("exit", () => child.kill("SIGKILL"));
  const [line] = await Promise.race([once(child.stdout, "data"), once(child, "exit")]);
  const url = /http\S+/.exec(line)?.[0];
  if (!url) throw new Error("The daemon did not start.");

  async function call(path, body) {
    const options = { method: body ? "POST" : "GET", headers: { authorization: `Bearer ${TOKEN}` } };
    const sent = request(`${url}/v1${path}`, options).end(JSON.stringify(body));
    // A connection that was kept may have timed out while this process was busy.
    const [response] = await once(sent, "response").catch((error) => (sent.reusedSocket ? [] : Promise.reject(error)));
    if (!response) return call(path, body);
    const reply = await json(response);
    if (response.statusCode >= 300) throw new Error(`${path}: ${reply.detail}`);
    return reply;
  }

  const proc = (name) => readFileSync(`/proc/${child.pid}/${name}`, "utf8");
  const megabytes = (field) => Number(new RegExp(`${field}:\\s*(\\d+)`).exec(proc("status"))[1]) / 1024;

  return {
    call,
    sync: async (scope) => assert.deepEqual((await call("/sync", { ...scope, wait: true })).errors, []),
    /** Resolves when background work, such as indexing, is over. */
    async idle() {
      while (!(await call("/status?groups=false")).idle) await sleep(20);
    },
    /** Every item of a list that comes in pages. */
    async *walk(path, list) {
      for (let cursor = ""; cursor !== null;) {
        const page = await call(`${path}${path.includes("?") ? "&" : "?"}limit=1000&cursor=${cursor}`);
        yield* page[list];
        cursor = page.next;
      }
    },
    /** Runs `work`, and gives how long the requests waited that came meanwhile, one every 50 ms by the clock. */
    async waitsDuring(work) {
      const ask = () => timed(() => call("/groups"));
      const waits = [ask()];
      const asking = setInterval(() => waits.push(ask()), 50);
      await work().finally(() => clearInterval(asking));
      return Promise.all(waits);
    },
    url,
    env,
    home,
    nntpPort: Number(/nntp on \S+:(\d+)/.exec(line)?.[1]),
    token: TOKEN,
    configFile: file,
    dataDir: join(home, "data"),
    /** The most memory that the process has held, in MB. Linux only. */
    peak: () => megabytes("VmHWM"),
    memory: () => megabytes("VmRSS"),
    processorSeconds() {
      const [user, system] = proc("stat").split(") ")[1].split(" ").slice(11, 13);
      return (Number(user) + Number(system)) / 100;
    },
    stop: () => (child.kill(), once(child, "exit")),
  };
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];

export const medianOf = (runs, key) =>
  quantile(
    runs.map((run) => run[key]),
    0.5,
  );

/**
 * The median time of each job. They take turns, so that a busy moment on the machine falls on all alike.
 * `prepare` is given a job's index before each run of it, and is not timed.
 */
export async function medians(jobs, runs = 51, prepare = async (_index) => {}) {
  const times = jobs.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, job] of jobs.entries()) {
      await prepare(index);
      times[index].push(await timed(job));
    }
  }
  return times.map((each) => quantile(each, 0.5));
}

/** To three digits, or to the unit if it has more. */
export const figure = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value >= 1 ? 3 : 2));

export function printTable(table) {
  const isFraction = (cell) => typeof cell === "number" && !Number.isInteger(cell);
  const rows = table.map((row) => row.map((cell) => (isFraction(cell) ? figure(cell) : String(cell))));
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    );
  console.log();
}
