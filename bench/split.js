// MESSAGES=1000 runs it at another size. EMACS names the Emacs; without one, Gnus is left out.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { corpus, here, printTable, quantile, scratch, startDaemon, timed } from "./harness.js";

const COUNT = Number(process.env.MESSAGES ?? 10_000);
const EMACS = process.env.EMACS ?? "emacs";
const RUNS = Number(process.env.RUNS ?? 3);

/** Twenty lists that never match, a crosspost, and a group for each first letter of the author's domain. */
const SPLIT = String.raw`(| ${Array.from({ length: 20 }, (_, list) => `(any "list${list}@example" "lists.n${list}")`).join("\n")}
  (& ("subject" "ba.*" "topics.ba") (from ".*@\\([a-z]\\).*" "domains.\\1"))
  "inbox")`;

function prepareHome(facts) {
  const home = scratch();
  mkdirSync(join(home, "Mail"));
  cpSync(join(facts.folder, "bench.mbox"), join(home, "spool"));
  writeFileSync(join(home, "split.el"), SPLIT);
  return home;
}

/** How many articles each folder has. */
function census(home) {
  const counts = {};
  for (const file of readdirSync(join(home, "Mail"), { recursive: true }))
    if (/\/\d+$/.test(file)) counts[dirname(file)] = (counts[dirname(file)] ?? 0) + 1;
  return counts;
}

async function withTidings(home) {
  const sources = [{ type: "file", path: join(home, "spool") }];
  const nnml = {
    backend: "nnml",
    directory: join(home, "Mail"),
    splitFile: join(home, "split.el"),
    sources,
    interval: "off",
  };
  const daemon = await startDaemon({ servers: { nnml } });
  const waits = [];
  const asking = setInterval(() => waits.push(timed(() => daemon.call("/groups"))), 50);
  const time = await timed(async () => assert.deepEqual((await daemon.call("/sync", { wait: true })).errors, []));
  clearInterval(asking);
  const result = { time, peak: daemon.peak(), wait: quantile(await Promise.all(waits), 0.95), groups: census(home) };
  await daemon.stop();
  assert.equal(statSync(join(home, "spool")).size, 0);
  return result;
}

function withGnus(home) {
  const options = {
    env: { PATH: process.env.PATH, HOME: home, LC_ALL: "C.UTF-8" },
    stdio: "pipe",
    maxBuffer: Infinity,
  };
  const output = execFileSync(EMACS, ["-Q", "--batch", "-l", here("gnus-split.el"), "-f", "bench-split"], options);
  return { time: Number(output), groups: census(home) };
}

/** The time to split a spool into nnml, in programs that are already running. Both must fill the same groups alike. */
export default async function split() {
  const facts = corpus(COUNT);
  const hasEmacs = spawnSync(EMACS, ["--version"]).status === 0;
  const [ours, theirs] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    ours.push(await withTidings(prepareHome(facts)));
    if (hasEmacs) theirs.push(withGnus(prepareHome(facts)));
    if (hasEmacs) assert.deepEqual(ours[run].groups, theirs[run].groups);
  }
  const median = (runs, key) =>
    quantile(
      runs.map((each) => each[key]),
      0.5,
    );
  const seconds = (runs) => (median(runs, "time") / 1000).toFixed(1);
  printTable([
    [`${COUNT} messages into ${Object.keys(ours[0].groups).length} groups`, "s", "peak MB", "other requests, p95, ms"],
    ["tidings", seconds(ours), median(ours, "peak").toFixed(0), median(ours, "wait").toFixed(0)],
    ["Gnus", hasEmacs ? seconds(theirs) : "Emacs was not found", "", ""],
  ]);
}
