import { chmodSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { at } from "../../support/daemon.ts";
import { message } from "../../support/messages.ts";
import { day, messages, nameOf } from "../setup.ts";
import { BEA, deliver, mail, reply, ScoringDaemon, script, TALK } from "./setup.ts";

const rulePath = ({ id }) => `/scores/rules/${encodeURIComponent(id)}`;
const MINE =
  ';; Mine\n(("subject"\n  ("On a" 10) ; the first\n  ("café" 3))\n ;; Both\n ((& ("from" "ada") ("subject" "On a")) 5))\n';

test("rules are explained, previewed, added, changed and removed, and the rest of the file stays", async () => {
  const files = { "scores/all.SCORE": MINE, "scores/all.SCORE.new": "a draft", "rules/one.js": script("return 1;") };
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a", "b") }) }, files);
  chmodSync(daemon.path("scores/all.SCORE"), 0o664);
  const explained = await daemon.explain(TALK, 1);
  expect(explained.score).toBe(16);
  expect(explained.rules.map(({ file, line, score }) => [file, line, score])).toEqual([
    ["all.SCORE", 3, 10],
    ["all.SCORE", 6, 5],
    ["one.js", null, 1],
  ]);

  const add = { key: "subject", match: "On b", score: -9 };
  expect(await daemon.post("/scores/preview", { add })).toMatchObject({
    total: 1,
    articles: [{ number: 2, score: 1, after: { score: -8, lowScore: true, hidden: false } }],
  });
  const source = script('if (article.number === 1) throw new Error("oops");\n  return { add: ["tick"] };');
  expect(await daemon.post("/scores/preview", { script: { name: "two.ts", source } })).toMatchObject({
    articles: [{ number: 2, after: { add: ["tick"] } }],
    problems: [{ file: "two.ts", line: 2 }],
  });
  expect([daemon.read("scores/all.SCORE"), await daemon.scores(), await daemon.check()]).toEqual([
    MINE,
    { a: 16, b: 1 },
    [],
  ]);

  const added = await daemon.post("/scores/rules", add);
  const changed = await daemon.patch(rulePath(added), { score: 20 });
  await daemon.patch(rulePath(explained.rules[1]), { score: 6 });
  expect(await daemon.scores()).toEqual({ a: 17, b: 21 });
  expect(await daemon.refusal("DELETE", rulePath(added))).toBe(404);
  await daemon.call("DELETE", rulePath(changed));
  expect(daemon.read("scores/all.SCORE")).toBe(MINE.replace("5)", "6)"));
  expect([statSync(daemon.path("scores/all.SCORE")).mode & 0o777, daemon.read("scores/all.SCORE.new")]).toEqual([
    0o664,
    "a draft",
  ]);

  const scores = [1, 2, 3, 4, 5];
  await Promise.all(scores.map((score) => daemon.post("/scores/rules", { key: "from", match: "ada", score })));
  expect((await daemon.list("/scores/rules", "rules", 3)).length).toBe(8);
});

test("files in Latin-1, with CRLF or with a BOM read the same, and are written back as they were saved", async () => {
  const saved = {
    latin: (text) => Buffer.from(text, "latin1"),
    crlf: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
    bom: (text) => Buffer.from(`\ufeff${text}`),
  };
  const each = (make) => Object.fromEntries(Object.entries(saved).map(make));
  const daemon = await ScoringDaemon.with(
    { mail: mail(each(([name]) => [name, messages("café")])) },
    each(([name, save]) => [`scores/mail:${name}.SCORE`, save(MINE)]),
  );
  for (const [name, save] of Object.entries(saved)) {
    expect(await daemon.scores(`mail:${name}`)).toEqual({ café: 3 });
    await daemon.post("/scores/rules", { group: `mail:${name}`, key: "subject", match: "thé", score: 1 });
    expect(daemon.read(`scores/mail:${name}.SCORE`, null)).toEqual(save(MINE.replace("3)", '3)\n  ("thé" 1)')));
  }
});

test("no request reaches a file outside the two directories, or spoils one inside", async () => {
  const files = {
    "out.SCORE": MINE,
    "out.js": "1",
    "scores/broken.SCORE": '(("from"',
    "scores/shared.SCORE": "((read-only t))",
  };
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a") }) }, files);
  mkdirSync(daemon.path("scores/folder.SCORE"));
  const add = (fields) => daemon.refusal("POST", "/scores/rules", { key: "from", match: "x", ...fields });
  const long = "x".repeat(300);
  for (const file of [
    "../out.SCORE",
    daemon.path("out.SCORE"),
    "~/out.SCORE",
    "notes",
    ".x.SCORE",
    "cache/x.SCORE",
    `${long}.SCORE`,
  ]) {
    const query = `?file=${encodeURIComponent(file)}`;
    expect([await add({ file }), await daemon.refusal("POST", `/scores/kill-file${query}`, ";")]).toEqual([400, 400]);
    expect((await daemon.get(`/scores/rules${query}`)).rules).toEqual([]);
  }
  expect(await Promise.all(["broken", "shared", "folder"].map((name) => add({ file: `${name}.SCORE` })))).toEqual([
    400, 409, 409,
  ]);
  expect(await add({ match: "\\(", type: "r" })).toBe(400);
  for (const lisp of ['(files "../out.SCORE")', '(("from" "x") 1) (files "../out.SCORE")'])
    expect(await daemon.refusal("POST", "/scores/rules", { lisp })).toBe(400);
  for (const path of ["/scores/scripts/..%2Fout.js", `/scores/scripts/${long}.js`]) {
    expect([await daemon.refusal("GET", path), await daemon.refusal("DELETE", path)]).toEqual([404, 404]);
    expect(await daemon.refusal("PUT", path, { source: script("") })).toBe(400);
  }
  await daemon.patch(at(TALK, "/articles/1/thread"), { state: "normal" });
  await daemon.patch("/scores/thresholds", { mark: null });
  expect(readdirSync(daemon.path("scores")).toSorted()).toEqual(["broken.SCORE", "folder.SCORE", "shared.SCORE"]);
  for (const [path, text] of Object.entries(files)) expect(daemon.read(path)).toBe(text);
});

test("one step raises or lowers by author, subject, thread or follow-ups, or sets one score", async () => {
  const talk = [
    message("root"),
    reply("child", "root"),
    reply("leaf", "root", "child"),
    message("solo", { From: BEA }),
  ];
  const daemon = await ScoringDaemon.with({ mail: mail({ talk, other: [message("far", { From: BEA })] }) });
  const path = (number) => at(TALK, `/articles/${number}/score`);
  await daemon.post(path(4), { by: "author", score: 1, scope: "all" });
  await daemon.post(path(4), { by: "subject", score: 5, temporary: true });
  expect((await daemon.post(path(4), { by: "subject", score: 5, temporary: true })).rules.length).toBe(2);
  await daemon.post(path(2), { by: "thread", score: 100 });
  await daemon.post(path(2), { by: "followups", score: -1000 });
  expect(await daemon.scores()).toEqual({ root: 100, child: 100, leaf: -900, solo: 11 });
  expect(await daemon.scores("mail:other")).toEqual({ far: 1 });

  expect(await daemon.call("PUT", path(3), { score: 50 })).toMatchObject({ score: 50, rules: { 2: { score: 950 } } });
  expect([(await daemon.scores()).leaf, (await daemon.group(TALK)).unread]).toEqual([50, 4]);
  await daemon.call("PUT", path(3), { score: null });
  expect((await daemon.scores()).leaf).toBe(-900);
});

test("lowering a reply by its subject reaches the article that began it", async () => {
  const talk = [
    message("kiln"),
    message("b", { Subject: "Re:  On kiln (was: wheels)" }),
    message("c", { Subject: null }),
  ];
  const daemon = await ScoringDaemon.with({ mail: mail({ talk }) });
  await daemon.post(at(TALK, "/articles/2/score"), { by: "subject", score: -5 });
  expect(Object.values(await daemon.scores())).toEqual([-5, -5]);
  expect(await daemon.refusal("POST", at(TALK, "/articles/3/score"), { by: "subject" })).toBe(409);
});

test("muting covers replies to come, and unmuting works after a raise and a change of home file", async () => {
  const server = mail({ talk: [reply("child", "lost"), message("solo")] });
  const daemon = await ScoringDaemon.with({ mail: server });
  const set = (state) => daemon.patch(at(TALK, "/articles/1/thread"), { state });
  await set("muted");
  deliver(server, "talk", 3, reply("terse", "child"));
  deliver(server, "talk", 4, reply("cousin", "lost"));
  await daemon.sync();
  const thread = (score) => ({ child: score, terse: score, cousin: score });
  expect([await daemon.scoresNow(), (await daemon.group(TALK)).unread]).toEqual([thread(-10_000), 1]);
  await daemon.post(at(TALK, "/articles/1/score"), { by: "thread", score: 7 });
  await set("watched");
  expect(await daemon.scores()).toEqual(thread(10_007));
  await daemon.patch(at(TALK), { parameters: { "score-file": "other.SCORE" } });
  await daemon.check();
  await set("normal");
  expect(await daemon.scores()).toEqual(thread(7));
});

test("the best articles are the unread ones of all groups, each message once", async () => {
  const dated = (name, count) => message(name, { Date: day(count) });
  const groups = {
    talk: [dated("old", 1), dated("top", 2), dated("low", 3), dated("done", 4)],
    other: [dated("top", 2), dated("new", 5)],
  };
  const daemon = await ScoringDaemon.with(
    { mail: mail(groups) },
    { "scores/all.SCORE": '(("subject" ("top" 9) ("low" -1)))' },
  );
  await daemon.mark(TALK, 4, ["read"]);
  expect((await daemon.list("/best", "articles", 1)).map(nameOf)).toEqual(["top", "new", "old"]);
  await daemon.patch(at("mail:other"), { level: 6 });
  expect((await daemon.list("/best", "articles")).map(nameOf)).toEqual(["top", "old"]);
});
