import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { input } from "../../support/local-stores.ts";
import { scratch } from "../../support/scratch.ts";
import { mail, ScoringDaemon } from "./setup.ts";

const [byGnus, differences] = ["expected", "differences"].map((name) =>
  JSON.parse(readFileSync(input(`score/${name}.json`), "utf8")),
);
const messages = readFileSync(input("score/articles.mbox"), "latin1")
  .split(/^From envelope.*\n/m)
  .slice(1)
  .map((text) => Buffer.from(text.slice(0, -1), "latin1"));

test.each(["on arrival", "when the rules come later"])("score files give what they give in Gnus, %s", async (when) => {
  const scoreDir = join(scratch(), "News");
  const bringRules = () => cpSync(input("score/scores"), scoreDir, { recursive: true });
  if (when === "on arrival") bringRules();
  const groups = Object.fromEntries(Object.keys(byGnus).map((name) => [name, messages]));
  const daemon = await ScoringDaemon.with({ nnml: mail(groups) }, {}, { scoreDir });
  if (when !== "on arrival") {
    bringRules();
    await daemon.check();
  }
  for (const name of Object.keys(byGnus)) {
    const touched = (await daemon.articles(`nnml:${name}`))
      .map(({ messageId, score, marks, hidden }) => [messageId, { score, read: marks.includes("read"), hidden }])
      .filter(([, verdict]) => Object.values(verdict).some(Boolean));
    expect(Object.fromEntries(touched), `in ${name}`).toEqual({ ...byGnus[name], ...differences[name] });
  }
});
