import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../../config/config.ts";
import { readConfigFile } from "../../../config/file.ts";
import { at, Daemon } from "../../support/daemon.ts";
import { mbox, message, nnml } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { contents, mailDaemon, spoolOf } from "./setup.ts";

/** A daemon with a split file, and a function that has it deliver messages and gives the sync's warnings. */
async function withSplit(text, keys = {}) {
  const [splitFile, spool] = [write(join(scratch(), "split.el"), text), spoolOf()];
  const daemon = await mailDaemon({
    splitFile,
    sources: [{ type: "file", path: spool }],
    interval: "off",
    ...keys,
  }).start();
  const deliver = async (...messages) => {
    write(spool, mbox(...messages));
    const { errors, warnings } = await daemon.sync();
    expect(errors).toEqual([]);
    return warnings.map((warning) => warning.message);
  };
  return { daemon, splitFile, deliver };
}

test("replies follow their parents, lists their groups, and junk is set to expire", async () => {
  const { daemon, deliver } = await withSplit(`(| (: nnmail-split-fancy-with-parent) ("subject" "spam" junk)
    ("subject" "plan" "work") (: gnus-group-split-fancy nil nil "inbox"))`);
  await daemon.post("/groups", { server: "mail", name: "kiln", parameters: { "to-list": "kiln@example.org" } });
  const reply = (name, parent) => message(name, { References: `<${parent}@example.org>` });
  expect(
    await deliver(message("plan"), reply("a", "plan"), message("spam"), message("b", { Cc: "Kiln@example.org" })),
  ).toEqual([]);
  await daemon.post(at("mail:work", "/move"), { articles: "2", to: "mail:kiln" });
  await deliver(reply("c", "a"), reply("d", "spam"));
  expect(await contents(daemon)).toEqual({
    work: ["plan"],
    kiln: ["b", "a", "c"],
    junk: ["spam expire"],
    inbox: ["d"],
  });
  expect((await daemon.group("mail:junk")).parameters).toEqual({ "expiry-wait": 7 });
});

test("mail is delivered whatever is wrong with the split or the group's name", async () => {
  const directory = join(scratch(), "Mail");
  write(join(directory, "active"), "");
  const { daemon, splitFile, deliver } = await withSplit(String.raw`(| (: my-split) ("x-to" "=\\(.*\\)=" "\\1" t))`, {
    directory,
  });
  const names = ["../out", "", "x".repeat(400), "fine"];
  const warnings = await deliver(...names.map((name, index) => message(`n${index}`, { "X-To": `=${name}=` })));
  expect(warnings).toEqual(
    [/split.el:1: the function "my-split"/, /"..\/out"/, /group ""/, /group "xxx/].map((words) =>
      expect.stringMatching(words),
    ),
  );
  expect(existsSync(join(directory, "../out"))).toBe(false);

  write(splitFile, '(| "inbox"');
  expect(await deliver(message("a"))).toEqual([expect.stringMatching(/never closed/)]);
  expect((await daemon.cli("status")).stdout).toMatch(/split.el:1: this \( is never closed/);
  write(splitFile, Buffer.from('\ufeff(| "inbox")\r\n', "utf16le"));
  expect(await deliver(message("b"))).toEqual([]);
  expect(await contents(daemon)).toEqual({ bogus: ["n0", "n1", "n2", "a"], fine: ["n3"], inbox: ["b"] });
});

test("a script names groups from inside its sandbox", async () => {
  const { daemon, splitFile, deliver } = await withSplit('(| (: tidings-script "sort.ts") "inbox")');
  const script = write(
    join(dirname(splitFile), "sort.ts"),
    `export const needs = ["text"];
    export default (article: Article) => {
      if (article.subject === "On escape") return process.env.HOME;
      if (article.subject === "On number") return 7;
      if (article.text.includes("both")) return ["one", article.header("x-other")];
    };`,
  );
  const warnings = await deliver(
    message("both", { "X-Other": "two" }),
    message("escape"),
    message("number"),
    message("a"),
  );
  expect(warnings).toEqual([/sort.ts, line 3.*process/, /Returned 7/].map((words) => expect.stringMatching(words)));
  write(script, "export default () => { for (;;); };");
  expect(await deliver(message("b"))).toEqual([expect.stringMatching(/endless loop/)]);
  expect(await contents(daemon)).toEqual({ one: ["both"], two: ["both"], inbox: ["escape", "number", "a", "b"] });
});

test("a dry run says where and why, and a respool then does it with the marks", async () => {
  const rule = (match, into) => ({ header: "subject", match, into });
  const split = [rule("a", { all: ["one", "two"] }), rule("b", { all: ["old", "two"] }), rule("spam", "junk")];
  const old = nnml({ old: ["a", "b", "spam", "c"].map((name) => message(name)) });
  const daemon = await Daemon.synced({ mail: { ...old, split }, other: nnml({ box: [message("d")] }) });
  await daemon.mark("mail:old", 1, ["tick"]);

  const said = await daemon.cli("split", "mail", write(join(scratch(), "message"), message("spam")));
  expect(said.stdout).toBe('mail:junk (to expire)\n  split.2: Subject has "spam"\n');
  expect((await daemon.cli("respool", "old", "1", "-n")).stdout).toMatch(
    /^1 On a\n {2}mail:one\n {4}split.0: Subject has "a"/,
  );
  expect(await contents(daemon)).toEqual({ old: ["a tick", "b", "spam", "c"] });

  const groups = { "mail:one": 1, "mail:two": 2, "mail:old": 2, "mail:junk": 1 };
  expect(await daemon.post(at("mail:old", "/respool"), {})).toMatchObject({ count: 4, groups });
  await daemon.post(at("mail:old", "/respool"), {});
  await daemon.post(at("other:box", "/respool"), { server: "mail", copy: true });
  expect(await contents(daemon)).toEqual({
    old: ["b", "c"],
    one: ["a tick"],
    two: ["a tick", "b"],
    junk: ["spam expire"],
    bogus: ["d"],
  });
  expect(await contents(daemon, "other")).toEqual({ box: ["d"] });
  await expect(daemon.post(at("other:box", "/respool"), {})).rejects.toThrow(/409.*has no split/);
});

test.each([
  [{ sources: [{ type: "uucp" }] }, /sources.0.type/],
  [{ sources: [{ type: "pop", host: "example.org", pasword: "x" }] }, /sources.0.pasword.*unknown key/],
  [
    {
      sources: [
        { type: "file", path: "a" },
        { type: "file", path: "./a" },
      ],
    },
    /sources.1.*twice/,
  ],
  [{ split: [{ header: "to", match: "[", into: "x" }] }, /split.0.match.*never closed/],
  [{ split: "a", splitFile: "b" }, /splitFile.*either/],
  [{ splitInbox: "inbox" }, /splitInbox.*needs/],
])("the configuration %j is refused", async (keys, words) => {
  await expect(loadConfig(readConfigFile(mailDaemon(keys).configFile))).rejects.toThrow(words);
});
