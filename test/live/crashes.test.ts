import { expect, test } from "vitest";
import { contents, mailDaemon } from "../daemon/delivery/setup.ts";
import { startDovecot } from "../lab/dovecot.ts";
import { at, Daemon } from "../support/daemon.ts";
import { offering, startProxy } from "../support/imap.ts";
import { message } from "../support/messages.ts";

const SLOW = { timeout: 300_000 };
const WRITE = /^(UID )?(APPEND|COPY|MOVE|STORE|EXPUNGE|CREATE)\b/;
const WRITTEN = /^\w+ OK .*(Append|Copy|Move|Store|Expunge|Create) completed/m;

/**
 * Plays rounds, with a kill at step 0, then at step 1, and so on until one gets through. A step is the moment before the
 * server is told to change something, or before its answer arrives. Gives the number of kills.
 */
async function killedAtEachStep(daemon, proxy, { prepare, act = () => daemon.sync(), verify }) {
  await daemon.start();
  for (let step = 0; ; step++) {
    await prepare(step);
    let left = step;
    const isFatal = () => left-- === 0 && daemon.child.kill("SIGKILL");
    proxy.onCommand = (command) => (WRITE.test(command) && isFatal() ? { reply: "NO" } : undefined);
    proxy.onReply = (text) => (WRITTEN.test(text) && isFatal() ? "" : text);
    await act(step).catch(() => {});
    const survived = left >= 0;
    left = -1;
    expect((await (survived ? daemon : await daemon.restart("SIGKILL")).sync()).errors).toEqual([]);
    await daemon.idle();
    await verify(step);
    if (survived) return step;
  }
}

const upTo = (step, names) => Array.from({ length: step + 1 }, (_, each) => names(each)).flat();
const imapDaemon = (proxy, keys) =>
  new Daemon({ servers: { work: { ...proxy.config, interval: "off", watch: [], ...keys } } });
const namesIn = (dovecot, folder) => dovecot.subjects(folder).map((subject) => subject.replace("On ", ""));

test("wherever fetching from an IMAP source is cut off, every message ends up once", SLOW, async () => {
  const dovecot = await startDovecot();
  const proxy = await startProxy(dovecot);
  const daemon = mailDaemon({ sources: [{ type: "imap", ...proxy.options }], interval: "off" });
  const kills = await killedAtEachStep(daemon, proxy, {
    prepare: (step) => dovecot.add("INBOX", `m${step}`, `m${step}`),
    async verify(step) {
      expect(await contents(daemon)).toEqual({ inbox: upTo(step, (n) => [`m${n}`, `m${n} label:duplicate`]) });
      expect(dovecot.subjects("INBOX")).toEqual([]);
    },
  });
  expect(kills).toBeGreaterThanOrEqual(4);
});

const SPLIT = [
  { header: "subject", match: "both", into: { all: ["Kiln", "Glaze"] } },
  { header: "subject", match: "kiln", into: "Kiln" },
];
const sync = (daemon) => daemon.sync();
const respool = (daemon) => daemon.sync().then(() => daemon.post(at("work:INBOX", "/respool")));

test.each([
  ["splitting an inbox", "", {}, sync],
  ["respooling, without MOVE or UIDPLUS", offering("LITERAL+"), { splitInbox: false }, respool],
])("so it does when %s", SLOW, async (_, settings, keys, act) => {
  const dovecot = await startDovecot({ settings });
  dovecot.deliver("Kiln");
  dovecot.deliver("Glaze");
  const proxy = await startProxy(dovecot);
  const daemon = imapDaemon(proxy, { split: SPLIT, ...keys });
  const kills = await killedAtEachStep(daemon, proxy, {
    prepare(step) {
      // A twin, and a stranger under the same Message-ID, subject and date.
      const both = message(`both-${step}`);
      dovecot.deliver("INBOX", both, both, message(`both-${step}`, { body: "Other words.\n" }));
      dovecot.add("INBOX", `kiln-${step}`, `plain-${step}`);
    },
    act: () => act(daemon),
    async verify(step) {
      await act(daemon);
      const thrice = (n) => Array.from({ length: 3 }, () => `both-${n}`);
      const expected = {
        INBOX: upTo(step, (n) => `plain-${n}`),
        Kiln: upTo(step, (n) => [...thrice(n), `kiln-${n}`]),
        Glaze: upTo(step, thrice),
      };
      for (const [folder, names] of Object.entries(expected)) expect(namesIn(dovecot, folder)).toEqual(names);
      expect(await contents(daemon, "work")).toEqual(expected);
    },
  });
  expect(kills).toBeGreaterThanOrEqual(8);
});

test("wherever a replacement is cut off, one of the two texts is left, with its marks", SLOW, async () => {
  const dovecot = await startDovecot();
  dovecot.add("INBOX", "first");
  dovecot.flag("INBOX", "first", "\\Flagged");
  const proxy = await startProxy(dovecot);
  const daemon = imapDaemon(proxy);
  const left = [];
  await killedAtEachStep(daemon, proxy, {
    prepare: () => daemon.sync(),
    async act(step) {
      const [{ number }] = await daemon.articles("work:INBOX");
      await daemon.call("PUT", at("work:INBOX", `/articles/${number}/raw`), message(`v${step}`));
    },
    async verify() {
      left.push(namesIn(dovecot, "INBOX").join());
      expect(await contents(daemon, "work")).toEqual({ INBOX: [`${left.at(-1)} tick`] });
    },
  });
  expect(left).toEqual(["first", "v1", "v2", "v3", "v4", "v5", "v6"]);
});

test("a move between two servers that are one account is refused", async () => {
  const dovecot = await startDovecot();
  dovecot.add("INBOX", "a");
  const daemon = await Daemon.synced({ work: dovecot.config, again: dovecot.config });
  const moving = daemon.post(at("work:INBOX", "/move"), { articles: "1", to: "again:INBOX" });
  await expect(moving).rejects.toThrow(/409.*one folder under two names/);
  expect(dovecot.subjects("INBOX")).toEqual(["On a"]);
});
