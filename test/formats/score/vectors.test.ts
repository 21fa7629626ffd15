import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { compileScorer } from "../../../formats/score/scorer.ts";
import { selectScoreFiles } from "../../../formats/score/select.ts";
import { candidates, library, NOW } from "./group.ts";

vi.stubEnv("TZ", "UTC");

const inputs = join(import.meta.dirname, "../../inputs/score");
const read = (name, encoding = "utf8") => readFileSync(join(inputs, name), encoding);
const [byGnus, differences] = ["expected.json", "differences.json"].map((name) => JSON.parse(read(name)));
const names = readdirSync(join(inputs, "scores"), { recursive: true, encoding: "utf8" }).filter((name) =>
  name.endsWith(".SCORE"),
);
const scores = library(Object.fromEntries(names.map((name) => [name, read(`scores/${name}`)])));
const messages = read("articles.mbox", "latin1")
  .split(/^From envelope.*\n/m)
  .slice(1)
  .map((text) => Buffer.from(text.slice(0, -1), "latin1"));

test.each(Object.keys(byGnus))("%s scores as in Gnus", (name) => {
  const files = selectScoreFiles({ id: `nnml:${name}`, name, named: [] }, scores);
  const scorer = compileScorer(files, { overviewHasExtras: true, now: NOW });
  const articles = candidates(scorer, messages);
  const touched = scorer
    .judge(articles)
    .map(({ score, low, hidden }, index) => [articles[index].overview.messageId, { score, read: low, hidden }])
    .filter(([, verdict]) => Object.values(verdict).some(Boolean));
  expect(Object.fromEntries(touched)).toEqual({ ...byGnus[name], ...differences[name] });
});
