import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const TOKEN = "bench";

/** A corpus of `count` articles. It is deterministic, so it is kept in the temporary folder for the next run. */
export function corpus(count) {
  const folder = join(tmpdir(), `tidings-corpus-${count}`);
  const facts = join(folder, "facts.json");
  if (!existsSync(facts)) execFileSync(here("make-corpus"), [folder, String(count), "--forms", "nnml,mbox"]);
  return { folder, ...JSON.parse(readFileSync(facts, "utf8")) };
}

export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "tidings-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts the built daemon on an empty data folder. */
export async function startDaemon(config) {
  const home = scratch();
  const file = join(home, "config.json");
  writeFileSync(file, JSON.stringify({ listen: "127.0.0.1:0", dataDir: "data", ...config }));
  const child = spawn(process.execPath, [...process.execArgv, here("../dist/cli/main.js"), "serve", "--config", file], {
    env: { HOME: home, TIDINGS_TOKEN: TOKEN },
    stdio: ["ignore", "pipe", "inherit"],
  });
  process.prependListener("exit", () => child.kill("SIGKILL"));
  const [line] = await Promise.race([once(child.stdout, "data"), once(child, "exit")]);
  const url = /http\S+/.exec(line)?.[0];
  if (!url) throw new Error("The daemon did not start.");

  async function call(path, body) {
    const request = body && { method: "POST", body: JSON.stringify(body) };
    const response = await fetch(`${url}/v1${path}`, { headers: { authorization: `Bearer ${TOKEN}` }, ...request });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  }

  const proc = (name) => readFileSync(`/proc/${child.pid}/${name}`, "utf8");
  const megabytes = (field) => Number(new RegExp(`${field}:\\s*(\\d+)`).exec(proc("status"))[1]) / 1024;

  return {
    call,
    /** Resolves when background work, such as indexing, is over. */
    async idle() {
      while (!(await call("/status?groups=false")).idle) await sleep(20);
    },
    url,
    nntpPort: Number(/nntp on \S+:(\d+)/.exec(line)?.[1]),
    token: TOKEN,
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

/** The median time of each job. They take turns, so that a busy moment on the machine falls on all alike. */
export async function medians(jobs, runs = 51) {
  const times = jobs.map(() => []);
  for (let run = 0; run < runs; run++) for (const [index, job] of jobs.entries()) times[index].push(await timed(job));
  return times.map((each) => quantile(each, 0.5));
}

export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  for (const row of rows) console.log(row.map((cell, column) => String(cell).padEnd(widths[column])).join("  "));
  console.log();
}
