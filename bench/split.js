import assert from "node:assert/strict";
import { cpSync, mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { corpus } from "./corpus.js";
import { medianOf, printTable, quantile, RUNS, scratch, startDaemon, timed } from "./harness.js";
import { emacs, isInstalled } from "./peers.js";

const COUNT = Number(process.env.ARTICLES ?? 10_000);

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
  let waits;
  const time = await timed(async () => (waits = await daemon.waitsDuring(daemon.sync)));
  const result = { time, peak: daemon.peak(), wait: quantile(waits, 0.95), groups: census(home) };
  await daemon.stop();
  assert.equal(statSync(join(home, "spool")).size, 0);
  return result;
}

async function withGnus(home) {
  return { time: Number(await emacs(home, "gnus-split.el", "bench-split")), groups: census(home) };
}

/** The time to split a spool into nnml, in programs that are already running. Both must fill the same groups alike. */
export default async function split() {
  const facts = corpus(COUNT, "mbox");
  const hasEmacs = isInstalled("emacs");
  const [ours, theirs] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    ours.push(await withTidings(prepareHome(facts)));
    if (hasEmacs) theirs.push(await withGnus(prepareHome(facts)));
    if (hasEmacs) assert.deepEqual(ours[run].groups, theirs[run].groups);
  }
  printTable([
    [`${COUNT} messages into ${Object.keys(ours[0].groups).length} groups`, "ms", "peak, MB", "others, p95, ms"],
    ["tidings", ...["time", "peak", "wait"].map((key) => medianOf(ours, key))],
    ...(hasEmacs ? [["Gnus", medianOf(theirs, "time")]] : []),
  ]);
}
