import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { at } from "../../support/daemon.ts";
import { message } from "../../support/messages.ts";
import { messages } from "../setup.ts";
import { BEA, deliver, mail, ScoringDaemon, TALK } from "./setup.ts";

/** Gnus's number for today, in UTC as the daemon has it. */
const today = () => 719_163 + Math.floor(Date.now() / 86_400_000);

test("a group that asks for it learns from what is read, ticked, killed and caught up, and unlearns", async () => {
  const talk = ["a", "b", "c", "d"].map((name) => message(name, { From: `Someone <${name}@example.org>` }));
  const daemon = await ScoringDaemon.with({ mail: mail({ talk, other: messages("e") }) }, { "scores/all.SCORE": "()" });
  await Promise.all([
    daemon.patch(at(TALK), { parameters: { adaptive: true } }),
    daemon.mark("mail:other", 1, ["read"]),
  ]);
  await daemon.mark(TALK, 1, ["read"]);
  await daemon.mark(TALK, 2, ["tick"]);
  await daemon.mark(TALK, 3, ["read", "killed"]);
  await daemon.post(at(TALK, "/catchup"), {});
  await daemon.restart("SIGKILL");
  expect(await daemon.scores()).toEqual({ a: 35, b: 35, c: -24, d: -10 });
  expect(daemon.read("scores/mail:talk.ADAPT")).toContain(`("On a" 30 ${today()} e)`);
  expect(existsSync(daemon.path("scores/mail:other.ADAPT"))).toBe(false);

  await daemon.post("/undo");
  await daemon.mark(TALK, 1, [], ["read"]);
  await expect.poll(() => daemon.scoresNow()).toEqual({ b: 35, c: -24 });
  await daemon.idle();
});

test("words are learnt for articles to come, and no ADAPT file is written outside the score directory", async () => {
  const server = mail({ talk: [message("celadon glaze")], other: messages("e") });
  const files = { "scores/mail:other.SCORE": '((adapt t) (adapt-file "../stray"))' };
  const daemon = await ScoringDaemon.with({ mail: server }, files);
  await daemon.patch(at(TALK), { parameters: { adaptive: "word" } });
  await daemon.mark(TALK, 1, ["read"]);
  await daemon.mark("mail:other", 1, ["read"]);
  deliver(server, "talk", 2, message("glaze faults", { From: BEA }));
  await daemon.sync();
  expect(await daemon.scoresNow()).toEqual({ "celadon glaze": 60, "glaze faults": 30 });
  expect(await daemon.check()).toMatchObject([{ message: expect.stringContaining("outside the score directory") }]);
  expect(existsSync(daemon.path("stray"))).toBe(false);
});

test("temporary entries are renewed by use, expire without it, and decay", async () => {
  const [old, recent] = [today() - 30, today() - 2];
  const text = (day, used, idle, rest) =>
    `;; Mine\n((decay ${day})\n ("subject"\n  ("kept" 100) ; for good\n  ("On a" ${used})\n  ("idle" ${idle} ${recent})${rest}))\n`;
  const before = text(recent, `100 ${old}`, -20, `\n  ("stale" 5 ${old})`);
  const readOnly = `((read-only t) ("subject" ("stale" 5 ${old})))`;
  const files = { "scores/all.SCORE": before, "scores/talk.SCORE": readOnly, "scores/unused.SCORE": before };
  const daemon = await ScoringDaemon.with({ mail: mail({ talk: messages("a") }) }, files, { scoreDecay: true });
  await daemon.idle();
  expect(daemon.read("scores/all.SCORE")).toBe(text(today(), `90 ${today()}`, -14, ""));
  expect(await daemon.scoresNow()).toEqual({ a: 90 });
  expect([daemon.read("scores/talk.SCORE"), daemon.read("scores/unused.SCORE")]).toEqual([readOnly, before]);
});
