import { appendFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mbox, message } from "../../support/messages.ts";
import { popServer } from "../../support/pop-server.ts";
import { scratch, write } from "../../support/scratch.ts";
import { fused, maildirOf, mailDaemon, spoolOf } from "./setup.ts";

const SLOW = { timeout: 300_000 };
const SPLIT = '(| ("subject" "late" "late") (& "one" "two"))';

/**
 * Delivers a message and its twin again and again, with a kill at step 0, then at step 1, and so on until one
 * delivery gets through. While the daemon is down, more mail comes. Gives the number of kills.
 */
async function killedAtEachStep({ source, add, isEmpty, arm, groups = ["one"] }) {
  const [directory, fuse] = [scratch(), join(scratch(), "fuse")];
  const splitFile = write(join(scratch(), "split.el"), groups.length > 1 ? SPLIT : SPLIT.replace(' "two"', ""));
  const daemon = mailDaemon({ directory, splitFile, sources: [source], interval: "off" });
  await fused(daemon, fuse).start();
  const filesIn = (group) => readdirSync(join(directory, group)).filter((name) => /^\d+$/.test(name));

  for (let step = 0; ; step++) {
    add(message(`m${step}`), message(`m${step}`));
    const disarm = arm(step, { daemon, fuse });
    const survived = await daemon.sync().then(
      () => true,
      () => false,
    );
    disarm();
    add(message(`late ${step}`));
    expect((await (survived ? daemon : await daemon.restart("SIGKILL")).sync()).errors).toEqual([]);

    const steps = Array.from({ length: step + 1 }, (_, each) => each);
    for (const group of groups) {
      const found = (await daemon.articles(`mail:${group}`)).map(({ subject, marks }) => `${subject} ${marks}`);
      expect(found).toEqual(steps.flatMap((each) => [`On m${each} `, `On m${each} label:duplicate`]));
      expect(filesIn(group)).toHaveLength(found.length);
    }
    expect([filesIn("late").length, isEmpty()]).toEqual([step + 1, true]);
    if (survived) return step;
  }
}

const atChangesTo =
  (pattern) =>
  (count, { fuse }) => {
    write(fuse, JSON.stringify({ count, pattern }));
    return () => [fuse, `${fuse}.steps`].forEach((file) => rmSync(file, { force: true }));
  };

test("wherever a spool's delivery is cut off, every message ends up once", SLOW, async () => {
  const path = spoolOf();
  const kills = await killedAtEachStep({
    source: { type: "file", path },
    add: (...messages) => appendFileSync(path, mbox(...messages)),
    isEmpty: () => readFileSync(path, "utf8") === "",
    arm: atChangesTo(String.raw`^truncation$|crash-boxes.*/(copy|mbox)$|/(one|two)/\d+$`),
    groups: ["one", "two"],
  });
  expect(kills).toBeGreaterThanOrEqual(16);
});

test("so it does from a maildir", SLOW, async () => {
  const path = maildirOf();
  let count = 0;
  const kills = await killedAtEachStep({
    source: { type: "maildir", path },
    add: (...messages) => messages.forEach((text) => write(join(path, "new", `${++count}.host`), text)),
    isEmpty: () => readdirSync(join(path, "new")).length === 0,
    arm: atChangesTo(String.raw`\.host$|/one/\d*[13579]$`),
  });
  expect(kills).toBeGreaterThanOrEqual(6);
});

test("so it does from a POP server", SLOW, async () => {
  const pop = await popServer();
  let count = 0;
  const kills = await killedAtEachStep({
    source: pop.source,
    add: (...messages) => messages.forEach((text) => pop.mail.set(`u${++count}`, text)),
    isEmpty: () => pop.mail.size === 0,
    arm(step, { daemon }) {
      const [fatal, isObeyed] = [["RETR 2"], ["DELE 1"], ["QUIT"], ["QUIT", true]][step] ?? [];
      pop.script = async (command, usual) => {
        if (command !== fatal) return undefined;
        if (isObeyed) usual();
        await daemon.stop("SIGKILL");
        return "";
      };
      return () => (pop.script = undefined);
    },
  });
  expect(kills).toBe(4);
});
