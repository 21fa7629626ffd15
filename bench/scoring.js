import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { corpus } from "./corpus.js";
import { printTable, quantile, RUNS, scratch, startDaemon, timed } from "./harness.js";
import * as peers from "./peers.js";

const COUNT = Number(process.env.ARTICLES ?? 100_000);
const SCRIPT = `export default function (article: Article) {
  if (article.from.address.endsWith("a.example") && /ki/i.test(article.subject)) return 50;
}`;

const articlesOf = (daemon) => daemon.walk("/groups/nnml:bench/articles?show=all", "articles");

/** The rules with nine more substring entries for each that they have: authors and words that do occur. */
async function tenfold(rules, daemon) {
  const [from, subject] = [new Set(), new Set()];
  for await (const article of articlesOf(daemon)) {
    from.add(article.from.address);
    for (const word of article.subject.match(/\b[a-z]{6,}\b/g) ?? []) subject.add(word);
  }
  const entries = (texts, count) => {
    const unused = [...texts].filter((text) => !rules.includes(`"${text}"`)).toSorted((a, b) => a.localeCompare(b));
    assert(unused.length >= count, "The corpus is too small: use 5,000 articles or more.");
    const spread = Array.from({ length: count }, (_, index) => unused[Math.floor((index * unused.length) / count)]);
    return spread.map((text, index) => `  ("${text}" ${(index % 101) - 50} nil s)\n`).join("");
  };
  return rules
    .replace('("from"\n', (head) => head + entries(from, 900))
    .replace('("subject"\n', (head) => head + entries(subject, 720));
}

/** The time from saving rules until every stored article has its new score, starting from no scores. */
export default async function scoring() {
  const facts = corpus(COUNT);
  const folder = scratch();
  const servers = { nnml: { backend: "nnml", directory: join(facts.folder, "nnml"), interval: "off" } };
  const daemon = await startDaemon({ servers, scoreDir: folder, rulesDir: folder });
  await daemon.sync();
  await daemon.idle();

  async function apply(files) {
    for (const name of ["all.SCORE", "rule.ts"]) {
      if (name in files) writeFileSync(join(folder, name), files[name]);
      else rmSync(join(folder, name), { force: true });
    }
    assert.deepEqual((await daemon.call("/scores/check", {})).problems, []);
  }

  const rules = readFileSync(join(facts.folder, "scores/all.SCORE"), "utf8");
  const cases = [
    { "all.SCORE": rules },
    { "all.SCORE": await tenfold(rules, daemon) },
    { "all.SCORE": rules, "rule.ts": SCRIPT },
  ].map((files) => ({ files, times: [], sum: 0, scored: 0 }));
  for (let run = 0; run < RUNS; run++) {
    for (const each of cases) {
      await apply({});
      each.times.push((await timed(() => apply(each.files))) / 1000);
      if (run < RUNS - 1) continue;
      for await (const { score } of articlesOf(daemon)) {
        each.sum += score;
        each.scored += Number(score !== 0);
      }
    }
  }
  await daemon.stop();

  const [plain, many, scripted] = cases.map(({ times, ...rest }) => ({ time: quantile(times, 0.5), ...rest }));
  assert(scripted.sum > plain.sum, "The script scored nothing.");
  const gnus = peers.isInstalled("emacs") && (await (await peers.gnus(COUNT))());
  if (gnus) assert.deepEqual([COUNT, plain.sum], [gnus.articles, gnus.sum], "The scores are not those of Gnus.");
  const row = (title, { time, scored }, ...rest) => [title, time.toFixed(2), scored, ...rest];
  printTable([
    [`${COUNT.toLocaleString("en")} articles`, "s", "scored", "result", "target at 100,000"],
    row("200 rules", plain, "", ""),
    row("10 times the substring rules", many, `${(many.time / plain.time).toFixed(2)} times as long`, "under 2"),
    row("200 rules and a script", scripted, `${(scripted.time - plain.time).toFixed(2)} s more`, "at most 2 s"),
    gnus
      ? [
          "Gnus enters the group",
          gnus.seconds.toFixed(2),
          "",
          `${(gnus.seconds / plain.time).toFixed(1)} times as long`,
          "20 or more",
        ]
      : ["Gnus", "", "", "Emacs was not found", ""],
  ]);
}
