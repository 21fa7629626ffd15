import { describe, expect, test } from "vitest";
import { loadScript } from "../../../daemon/scoring/scripts/load.ts";
import { group, input, numbered, tryScript } from "./script-support.ts";

/** Carries a value out of the sandbox in a label. */
async function seen(expression, article = input(), top = "") {
  const source = `${top}\nexport default (a, g) => ({ add: ["label:" + JSON.stringify(${expression})] });`;
  const { results, problems } = await tryScript(source, [article]);
  expect(problems).toEqual([]);
  return JSON.parse(results[0].add[0].slice("label:".length));
}

const problem = (line, message) => [{ file: "rule.ts", line, message: expect.stringMatching(message) }];

describe("what a script sees", () => {
  test("the overview, however it is read", async () => {
    const article = input({
      Subject: "=?utf-8?q?Gl=C3=BCck_=F0=9F=94=A5?=",
      To: "a@example.org",
      Date: "1 Mar 2024 13:00:00 +0100",
      References: "<0@example.org>",
    });
    const overview = {
      group: "nnml:talk",
      number: 1,
      messageId: "<1@example.org>",
      subject: "Glück 🔥",
      from: { name: "Mira", address: "mira@example.org" },
      to: "a@example.org",
      cc: "",
      date: "2024-03-01T12:00:00.000Z",
      references: ["<0@example.org>"],
      lines: 1,
      bytes: article.message.length,
      link: null,
    };
    for (const way of ["a", "{ ...a }", "Object.freeze(a)"]) expect(await seen(way, article)).toEqual(overview);
    expect(await seen(`[a["sub" + "ject"], "cc" in a, "marks" in a]`, article)).toEqual(["Glück 🔥", true, false]);
  });

  test("the group", async () => expect(await seen("g")).toEqual(group));

  test("headers, decoded and in any case", async () => {
    const article = input({ "X-Tag": ["=?iso-8859-1?q?caf=E9?=", "two"] });
    const asked = `[a.header("x-TAG"), a.headers("X-Tag"), a.header("None"), a.headers("None")]`;
    expect(await seen(asked, article)).toEqual(["café", ["café", "two"], "", []]);
  });

  test("the parent", async () => {
    const reply = input({}, "", { parent: { number: 9, overview: input({ Subject: "first" }).overview } });
    expect(await seen("[a.parent.number, a.parent.subject, a.subject]", reply)).toEqual([9, "first", "kiln"]);
    expect(await seen("a.parent")).toBe(null);
  });

  test("the decoded text, once declared", async () => {
    const article = input({ "Content-Transfer-Encoding": "quoted-printable" }, "caf=C3=A9=00!\n");
    expect(await seen("a.text", article, `export const needs = ["text"];`)).toMatch(/^café\ufffd?!\n$/);
    expect((await tryScript("export default (a) => a.text.length")).problems).toEqual(problem(1, /needs = \["text"\]/));
  });

  test.each([
    ["export default (a) => a.lines", false, false],
    ["// the header\n/** of the\n parent */\nexport default (a) => a.lines", false, false],
    [`export default ({ header }) => header("x").length`, true, false],
    ["export default ({ parent }) => parent?.lines", false, true],
    [`export const needs = ["text", "parent"]; export default () => 1`, true, true],
  ])("needs of %j", async (source, needsMessage, needsParent) => {
    expect((await tryScript(source)).script).toMatchObject({ needsMessage, needsParent });
  });

  test("no result rests on a message that is not at hand", async () => {
    const source = `export default (a) => { if (a.number === 1) return 1; try { a.header("x") } catch {} return 2 }`;
    const { scores, problems } = await tryScript(source, numbered(2, input({}, "", { message: null })));
    expect([scores, problems]).toEqual([[1, null], []]);
  });

  test("nothing of the machine", async () => {
    const names = ["process", "require", "fetch", "setTimeout", "WebAssembly", "std", "os", "host"];
    expect(await seen(`[${names.map((name) => `typeof ${name}`).join()}]`)).toEqual(names.map(() => "undefined"));
    expect(await seen(`a.header.constructor("return typeof process")()`)).toBe("undefined");
  });

  test("nothing of another script", async () => {
    const [shared, source] = [
      [input()],
      `export default (a) => { a.from.name += "!"; return a.from.name.length + (Object.n = (Object.n ?? 0) + 10) }`,
    ];
    for (const script of [await loadScript("a.js", source), await loadScript("b.js", source)])
      expect(await script.run(group, shared)).toEqual([{ score: 15, add: [] }]);
  });
});

describe("results", () => {
  test.each([
    ["undefined", null],
    ["null", null],
    ["2.6", { score: 3, add: [] }],
    ["-0.2", { score: 0, add: [] }],
    ["-1e300", { score: -1e9, add: [] }],
    ["{}", { score: 0, add: [] }],
    [`{ score: 5, add: ["tick", "label:a b", "tick"] }`, { score: 5, add: ["tick", "label:a b"] }],
  ])("%s is taken", async (value, result) => {
    expect(await tryScript(`export default () => (${value})`)).toMatchObject({ results: [result], problems: [] });
  });

  test.each([
    ["NaN", /NaN/],
    ["{ score: 1 / 0 }", /Infinity as the score/],
    [`"5"`, /the string "5"/],
    ["true", /true/],
    ["5n", /BigInt/],
    ["[5]", /Array/],
    ["Promise.resolve(5)", /Promise/],
    ["{ scor: 5 }", /key "scor"/],
    [`{ add: "tick" }`, /as the marks/],
    [`{ add: ["ticked"] }`, /"ticked" as a mark/],
    ["{ add: [undefined] }", /other than a string/],
    [`{ add: Array.from({ length: 33 }, (_, n) => "label:" + n) }`, /more than 32 marks/],
  ])("%s is refused", async (value, message) => {
    const { results, problems } = await tryScript(`\nexport default () => (${value})`);
    expect([results, problems]).toEqual([[null], problem(2, message)]);
  });

  test("a throw costs one article, and is reported once", async () => {
    const source = `interface Unused {\n  a: 1;\n}\nexport default (a: Article) => {\n  if (a.number % 2) throw new Error("odd " + a.number);\n  return a.number;\n}`;
    const { scores, problems } = await tryScript(source, numbered(1200));
    expect(scores).toEqual(numbered(1200).map(({ number }) => (number % 2 ? null : number)));
    expect(problems).toEqual(problem(5, /^Error: odd 1 \(first on article 1 of nnml:talk\)$/));
  });
});

describe("loading", () => {
  test.each([
    ["\nexport default (", 2, /SyntaxError/],
    ["\ufeff\r\n\r\nnull.x;", 3, /TypeError/],
    ["", null, /export default/],
    ["\nexport default 5", 2, /needs a function/],
    ["\nexport default async () => 5", 2, /async/],
    ["\nawait 1;\nexport default () => 5", 2, /await/],
    [`\nimport fs from "node:fs";\nexport default () => fs`, 2, /only types/],
    [`\nexport const needs = ["body"];\nexport default () => 5`, 2, /needs must be/],
  ])("%j does not load", async (source, line, message) => {
    const { results, problems } = await tryScript(source);
    expect([results, problems]).toEqual([[null], problem(line, message)]);
  });

  test("a huge script does not load", async () => {
    expect((await tryScript(" ".repeat(300_000))).problems).toEqual(problem(null, /larger than 256 KB/));
  });

  test("JavaScript is not read as TypeScript", async () => {
    const script = await loadScript("rule.js", "\nexport default (a: Article) => 1");
    expect(script.problems()).toMatchObject([{ file: "rule.js", line: 2 }]);
  });

  test("a disposed script gives nulls", async () => {
    const { script } = await tryScript("export default () => 1");
    expect([await script.run(group, [input()]), script.problems()]).toEqual([[null], []]);
  });
});

describe("limits", () => {
  test.each([
    ["for (;;) try { for (;;) Math.abs(1); } catch {}", 2, /500 ms/],
    [`/^(a+)+$/.test("a".repeat(60) + "!");`, 2, /500 ms/],
    ["Array(2 ** 32 - 1).indexOf(1);", null, /500 ms/],
    ["const deeper = (n) => deeper(n + 1) + 1; deeper(0);", 2, /stack/],
    [`const kept = []; for (;;) kept.push("x".repeat(1e6) + kept.length);`, 2, /32 MB/],
    ["try { new ArrayBuffer(1e9); } catch {}", null, /32 MB/],
  ])("%s is switched off, alone", async (body, line, message) => {
    const healthy = await loadScript("healthy.ts", "export default () => 1");
    const script = await loadScript("rule.ts", `export default (a) => { if (a.number === 1) return 1;\n${body}\n}`);
    expect(await script.run(group, numbered(2))).toEqual([null, null]);
    expect(await script.run(group, numbered(1))).toEqual([null]);
    // On a busy machine the timeout can come before QuickJS's interrupt, and it knows no line.
    expect(script.problems()).toEqual(
      problem(/ms/.test(message.source) ? expect.toBeOneOf([line, null]) : line, message),
    );
    expect(await healthy.run(group, numbered(1))).toEqual([{ score: 1, add: [] }]);
  });

  test("a loop at the top level is stopped", async () => {
    expect((await tryScript("for (;;);")).problems).toMatchObject([{ message: expect.stringMatching(/500 ms/) }]);
  });

  test("a batch may take longer than one article may", async () => {
    const source = "export default (a) => { for (const end = Date.now() + 20; Date.now() < end; ); return a.number }";
    expect((await tryScript(source, numbered(60))).scores).toEqual(numbered(60).map(({ number }) => number));
  });

  test("garbage that holds long texts does not count as memory", async () => {
    const source = `export const needs = ["text"];
      export default (a) => { const loop = { text: a.text }; loop.self = loop; return loop.text.length }`;
    const { scores, problems } = await tryScript(source, numbered(200, input({}, "a long line\n".repeat(25_000))));
    expect([problems, new Set(scores)]).toEqual([[], new Set([256 * 1024])]);
  });
});
