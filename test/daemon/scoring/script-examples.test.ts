import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scriptDeclarations } from "../../../daemon/scoring/scripts/declarations.ts";
import { input, tryScript } from "./script-support.ts";

const root = join(import.meta.dirname, "../../..");
const examples = join(root, "examples/rules");
const score = (score, ...add) => ({ score, add });
const reply = { References: "<0@laptop.example.org>" };
const mine = { parent: { number: 2, overview: input({ From: "Me@example.org" }).overview } };
const quotation = "> said\n".repeat(20);

test.each([
  ["replies-to-me", [input(reply, "", mine), input(reply)], [score(500, "label:reply-to-me"), score(100)]],
  ["interests", [input({ Subject: "Sponsored: a GLAZE" }), input({ Subject: "glazed" })], [score(-50), null]],
  [
    "mailing-lists",
    [input({ "List-Id": "Potters <Clay.example.org>" }), input({ "Auto-Submitted": "auto-replied" })],
    [score(0, "label:clay"), score(-200, "read")],
  ],
  [
    "mostly-quoted",
    [input(reply, `${quotation}+1\n-- \na\nb\nc\n`), input(reply, `${quotation}a\nb\nc\nd\n`)],
    [score(-50), null],
  ],
  [
    "shouting",
    [input({ Subject: "Re: BUY THIS KILN NOW!!!" }), input({ Subject: "窯".repeat(20) })],
    [score(-50), null],
  ],
])("the example %s", async (name, inputs, results) => {
  const source = readFileSync(join(examples, `${name}.ts`), "utf8");
  const outcome = await tryScript(source, [...inputs, input()], { interests: { glaze: 50, sponsored: -100 } });
  expect(outcome).toMatchObject({ results: [...results, null], problems: [] });
});

test("the declarations check scripts in a folder without node_modules", () => {
  const folder = mkdtempSync(join(tmpdir(), "tidings-rules-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(examples, folder, { recursive: true });
  writeFileSync(join(folder, "tidings.d.ts"), scriptDeclarations());
  writeFileSync(join(folder, "global.ts"), "export default (a: Article, g: Group) => a.from.address === g.name;");
  writeFileSync(join(folder, "typo.ts"), "export default (a: Article) => a.subjet;");
  const { stdout } = spawnSync(join(root, "node_modules/.bin/tsc"), { cwd: folder, encoding: "utf8" });
  expect(stdout.trim().split("\n")).toEqual([expect.stringMatching(/^typo\.ts.*subjet/)]);
});
