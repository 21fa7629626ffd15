import { appendFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { at, numbers } from "../../support/daemon.ts";
import { message } from "../../support/messages.ts";
import { newsServer } from "../../support/news-server.ts";
import { loseDatabase, messages, nameOf, onRequest, summary, virtual } from "../setup.ts";
import { deliver, mail, reply, ScoringDaemon, script, TALK } from "./setup.ts";

const subjects = (entries, rest = "") =>
  `(("subject" ${Object.entries(entries)
    .map(([name, score]) => `("On ${name}" ${Number(score)} nil e)`)
    .join(" ")}) ${rest})`;

test("a low score reads and hides articles without marking them, until the rule goes or the user objects", async () => {
  const files = { "scores/all.SCORE": subjects({ a: -5, b: -50, c: 7 }, "(expunge -20)") };
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a", "b", "c", "d") }) }, files);
  const unread = async () => (await daemon.group(TALK)).unread;
  expect((await daemon.article(TALK, 1)).marks.toSorted()).toEqual(["low-score", "read"]);
  expect(await daemon.group(TALK)).toMatchObject({ total: 4, unread: 2, read: "" });
  expect(numbers(await daemon.articles(TALK, "show=unread"))).toEqual([3, 4]);
  expect(numbers(await daemon.articles(TALK, "show=all&sort=-score"))).toEqual([3, 4, 1]);
  expect(numbers(await daemon.articles(TALK, "show=low-score&hidden=true"))).toEqual([1, 2]);

  await daemon.mark(TALK, 1, [], ["read"]);
  expect([(await daemon.article(TALK, 1)).marks, await unread()]).toEqual([[], 3]);
  await daemon.post("/undo");
  expect(await unread()).toBe(2);
  await daemon.mark(TALK, 1, [], ["read"]);
  daemon.write("scores/all.SCORE", subjects({ a: -6, b: -50 }));
  expect([await daemon.scores(), await unread()]).toEqual([{ a: -6, b: -50 }, 3]);

  const frames = await daemon.events();
  rmSync(daemon.path("scores/all.SCORE"));
  await expect.poll(() => frames).toContainEqual(expect.objectContaining({ type: "scores", articles: "1-2" }));
  expect([await summary(daemon, TALK), await unread()]).toEqual([["1 a", "2 b", "3 c", "4 d"], 4]);
});

test("edits are noticed in new folders, included files and links, and other files beside them are not", async () => {
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a", "b", "c") }) });
  const becomes = (scores) => expect.poll(() => daemon.scoresNow()).toEqual(scores);
  daemon.write("scores/mail/talk.SCORE", subjects({ a: 1 }, '(files "../elsewhere/people")'));
  await becomes({ a: 1 });
  daemon.write("elsewhere/people", subjects({ b: 2 }));
  await becomes({ a: 1, b: 2 });
  symlinkSync(daemon.write("dotfiles/mine", subjects({ c: 3 })), daemon.path("scores/all.SCORE"));
  await becomes({ a: 1, b: 2, c: 3 });
  daemon.write("dotfiles/mine", subjects({ c: 4 }));
  await becomes({ a: 1, b: 2, c: 4 });

  const logging = setInterval(() => appendFileSync(daemon.path("scores/log"), "x"), 2);
  onTestFinished(() => clearInterval(logging));
  await daemon.check();
  await daemon.idle();
  for (let count = 0; count < 20; count++) expect((await daemon.get("/status")).idle).toBe(true);
  clearInterval(logging);

  renameSync(daemon.path("scores"), daemon.path("old"));
  await becomes({});
});

test("a rescoring that is cut off by a kill, or overtaken by edits and arrivals, ends with the last rules", async () => {
  const names = Array.from({ length: 2500 }, (_, index) => `n${index}`);
  const server = mail({ talk: messages(...names) });
  const rule = (score) => `(("from" ("ada" ${score})))`;
  const daemon = await ScoringDaemon.with({ mail: server }, { "scores/all.SCORE": rule(1) });
  const distinct = async () => [...new Set((await daemon.articles(TALK)).map(({ score }) => score))];
  const frames = await daemon.events();
  daemon.write("scores/all.SCORE", rule(-2));
  await expect.poll(() => frames.some(({ type }) => type === "scores"), { interval: 1 }).toBe(true);
  await daemon.stop("SIGKILL");
  daemon.write("scores/all.SCORE", rule(1));
  await (await daemon.start()).check();
  expect(await distinct()).toEqual([1]);

  for (const score of [-3, 4, 1, 5]) {
    daemon.write("scores/all.SCORE", rule(score));
    deliver(server, "talk", 2600 + score * score, message(`late${score}`));
    await daemon.post("/sync", {});
  }
  await daemon.sync();
  expect(await distinct()).toEqual([5]);
  expect(await daemon.group(TALK)).toMatchObject({ total: 2504, unread: 2504 });
});

test("threads add up their scores, and a parent that comes or goes rescores its replies", async () => {
  const server = mail({ talk: [reply("child", "root"), reply("grandchild", "root", "child"), message("other")] });
  const daemon = await ScoringDaemon.with(
    { mail: server },
    {
      "scores/all.SCORE": '((orphan 1) ((1- ("subject" "On root")) 10) ("subject" ("other" 5)))',
      "rules/parent.js": script('if (article.parent?.subject === "On root") return 100;'),
    },
  );
  const threads = async () => (await daemon.threads(TALK, "sort=-score")).map((each) => [nameOf(each), each.score]);
  expect(await threads()).toEqual([
    ["other", 5],
    ["child", 2],
  ]);
  deliver(server, "talk", 4, message("root"));
  await daemon.sync();
  expect(await daemon.scoresNow()).toEqual({ child: 110, other: 5 });
  expect(await threads()).toEqual([
    ["root", 110],
    ["other", 5],
  ]);
  await daemon.post(at(TALK, "/forget"), { articles: "4" });
  expect(await daemon.scores()).toEqual({ child: 1, grandchild: 1, other: 5 });
});

test("the score-file parameter of a group or topic adds a file, but only from the score directory", async () => {
  const files = {
    "scores/craft.SCORE": subjects({ a: 1 }),
    "scores/own.SCORE": subjects({ b: 2 }),
    "out.SCORE": subjects({ a: 9 }),
  };
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a", "b") }) }, files);
  await daemon.post("/topics", { path: "Craft", parameters: { "score-file": "craft.SCORE" } });
  await daemon.patch(at(TALK), { topic: "Craft/Clay" });
  await expect.poll(() => daemon.scoresNow()).toEqual({ a: 1 });
  await daemon.patch(at(TALK), { parameters: { "score-file": ["~/scores/own.SCORE", "../out.SCORE"] } });
  await expect.poll(() => daemon.scoresNow()).toEqual({ b: 2 });
  expect(await daemon.check()).toMatchObject([
    { file: daemon.path("out.SCORE"), message: expect.stringContaining("score-file") },
  ]);
  expect(await daemon.post("/scores/rules", { group: TALK, key: "from", match: "x" })).toMatchObject({
    file: "own.SCORE",
  });
});

test("a virtual group starts from its articles' own scores, and adds those of its own file", async () => {
  const ALL = "v:mix";
  const servers = { mail: mail({ talk: messages("a", "b"), news: messages("c") }), v: virtual({ mix: "^mail:talk$" }) };
  const daemon = await ScoringDaemon.with(servers, { "scores/all.SCORE": subjects({ a: -5 }) });
  expect([await daemon.scoresNow(ALL), (await daemon.group(ALL)).unread]).toEqual([{ a: -5 }, 1]);
  const preview = async (draft) => (await daemon.post("/scores/preview", draft)).total;
  const own = { group: ALL, key: "subject", match: "On a", score: 8 };
  expect(await preview({ add: own })).toBe(1);
  expect(await preview({ add: { key: "from", match: "ada" }, in: ALL })).toBe(2);

  await daemon.post("/scores/rules", own);
  await daemon.call("PUT", at(ALL, "/articles/2/score"), { score: 40 });
  expect([await daemon.scores(ALL), await daemon.scores()]).toEqual([
    { a: 3, b: 40 },
    { a: -5, b: 40 },
  ]);
  expect((await daemon.group(ALL)).unread).toBe(2);
  expect(await daemon.explain(ALL, 1)).toMatchObject({ score: 3, rules: [{ score: -5 }, { score: 8 }] });
});

test("on a news server, scores that need the body are provisional until it is fetched", async () => {
  const held = [];
  const news = await newsServer({
    script: (command, { socket, usual }) =>
      command.startsWith("ARTICLE") ? (held.push(() => socket.write(usual())), "") : undefined,
  });
  news.post("craft", "a", { body: "glaze\n", Organization: "Guild" });
  news.post("craft", "b");
  const files = {
    "scores/all.SCORE": '(("subject" ("On a" 1)) ("body" ("glaze" 10)) ("extra" ("guild" 100 nil s "Organization")))',
    "rules/text.js": `export const needs = ["text"];\n${script('if (article.text.includes("Words")) return 7;')}`,
  };
  const daemon = await ScoringDaemon.with({ news: onRequest(news.config) }, files);
  const standing = async () =>
    (await daemon.articles("news:craft")).map(({ score, provisional }) => [score, provisional]);
  expect(await standing()).toEqual([
    [1, true],
    [0, true],
  ]);
  await expect.poll(() => held.length).toBeGreaterThan(0);
  expect((await daemon.get("/status")).idle).toBe(false);
  news.script = undefined;
  for (const release of held) release();
  await expect.poll(standing).toEqual([
    [111, false],
    [7, false],
  ]);
  await daemon.idle();
});

test("a local message that could not be read is scored once it can be", async () => {
  const server = mail({ talk: messages("a") });
  const daemon = await ScoringDaemon.with({ mail: server });
  renameSync(server.directory, daemon.path("unmounted"));
  daemon.write("scores/all.SCORE", '(("body" ("words" 10)))');
  expect(await daemon.scores()).toEqual({});
  renameSync(daemon.path("unmounted"), server.directory);
  expect(await daemon.scores()).toEqual({ a: 10 });
});

test("removed script marks, spared articles and scores by hand outlast edits and the loss of the database", async () => {
  const tick = (score) => script(`if (/[ab]$/.test(article.subject)) return { score: ${score}, add: ["tick"] };`);
  const files = { "rules/tick.ts": tick(1), "scores/all.SCORE": subjects({ c: -5 }) };
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a", "b", "c", "d") }) }, files);
  await daemon.mark(TALK, "1,3", [], ["tick", "read"]);
  await daemon.call("PUT", at(TALK, "/articles/4/score"), { score: 77 });
  daemon.write("rules/tick.ts", tick(2));
  const state = async () => [await daemon.scores(), await summary(daemon, TALK), (await daemon.group(TALK)).marks];
  const expected = [{ a: 2, b: 2, c: -5, d: 77 }, ["1 a", "2 b tick", "3 c", "4 d"], { tick: "2" }];
  expect(await state()).toEqual(expected);
  await loseDatabase(daemon);
  await (await daemon.start()).sync();
  expect(await state()).toEqual(expected);
});
