import { expect, test } from "vitest";
import { BEA, mail, reply, ScoringDaemon, script } from "../daemon/scoring/setup.ts";
import { messages } from "../daemon/setup.ts";
import { message } from "../support/messages.ts";

const servers = () => ({
  mail: mail({ talk: [message("kiln"), reply("glaze", "kiln"), message("wheel", { From: BEA })] }),
});

test("rules are made, tried, changed and removed from the command line", async () => {
  const daemon = await ScoringDaemon.with(servers());
  expect(await daemon.score("list")).toEqual(["There are no rules."]);
  expect(await daemon.score("add", "subject", "kiln", "-50", "--preview")).toEqual([
    "mail:talk 1 0 → -50 read 2024-03-04 Ada On kiln",
    "1 article would change. Nothing was saved.",
  ]);
  const [id] = (await daemon.score("add", "Lines", "9", "-2", "--type", ">", "-g", "talk"))[0].split(" ");
  const [changed] = await daemon.score("change", id, "--match", "0", "--score", "2");
  expect(changed).toMatch(/@mail:talk\.SCORE line 2 lines \(0 2 nil >\)$/);
  await daemon.score("add", "date", "7", "30", "--type", ">");
  await daemon.score("script", daemon.write("mine.ts", script("return 400;")));
  expect(await daemon.score("lower", "talk", "3", "author", "5")).toEqual([
    '30 all.SCORE, line 2 "date" (7 30 nil >)',
    '2 mail:talk.SCORE, line 2 "lines" (0 2 nil >)',
    '-5 mail:talk.SCORE, line 4 "from" ("<bea@example.org>" -5 nil s)',
    "400 mine.ts script",
    "427 in all",
  ]);
  await daemon.score("remove", changed.split(" ")[0]);
  await daemon.score("remove", "mine.ts");
  await daemon.score("mute", "talk", "2");
  await daemon.score("threshold", "expunge", "-100");
  await daemon.check();
  expect((await daemon.cli("best")).stdout).toMatch(/^mail:talk +3 +25 .* On wheel\n$/);
  await expect(daemon.score("add", '(("from" "ada") 1)', "--temporary")).rejects.toThrow("lisp alone");
});

test("a kill file is imported once, however long it is, and what is left out is told", async () => {
  const daemon = await ScoringDaemon.with(servers());
  const others = Array.from({ length: 3000 }, (_, index) => `(gnus-kill "From" "spammer${index}")\n`).join("");
  const file = daemon.write("talk.KILL", `(gnus-kill "Subject" "KIL+N")\n(delete-file "x")\n${others}`);
  expect(await daemon.cli("score", "import", file)).toMatchObject({
    stdout: "Added 3001 rules to talk.SCORE.\n",
    stderr: expect.stringMatching(/talk\.KILL.*2.*delete-file/),
  });
  expect(await daemon.score("import", file)).toEqual(["Added 0 rules to talk.SCORE."]);
  expect(await daemon.scores()).toEqual({ kiln: -1000 });
});

test("faults are told with file and line, with a daemon and without, and the other rules apply", async () => {
  const files = {
    "scores/all.SCORE": '(("subject" ("On a" 1))\n (eval (delete-file "x")))',
    "scores/talk.SCORE": ';; Cut off\n(("from" ("ada',
    "rules/fine.ts": script("return 10;"),
    "rules/loops.ts": "export default function () { for (;;); }",
    "rules/syntax.ts": script("return 1 +;"),
    "rules/throws.ts": script('throw new Error("oops");'),
  };
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a") }) }, files);
  const faults = ["all.SCORE:2", "loops.ts:1", "syntax.ts:2", "talk.SCORE:2", "throws.ts:2"];
  const places = ({ problems }) => problems.map(({ file, line }) => `${file}:${line}`).toSorted();
  const checked = async () => {
    const { status, stdout } = await daemon.cli("score", "check", "--json");
    return [status, places(JSON.parse(stdout))];
  };
  expect(await daemon.scoresNow()).toEqual({ a: 11 });
  expect(places((await daemon.get("/status")).scoring)).toEqual(faults);
  await daemon.stop();
  expect(await checked()).toEqual([1, faults]);
  await daemon.start();
  expect(await checked()).toEqual([1, faults]);
  for (const path of Object.keys(files)) daemon.write(path, path.endsWith("SCORE") ? "()" : script(""));
  expect(await daemon.score("check")).toEqual(["The rules are sound."]);
});
