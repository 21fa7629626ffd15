import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { damageIn, discrepanciesIn } from "../../../daemon/store/audit.ts";
import { Store } from "../../../daemon/store/store.ts";
import { Daemon } from "../../support/daemon.ts";
import { newsServer } from "../../support/news-server.ts";
import { scratch, write } from "../../support/scratch.ts";
import { smtpServer } from "../../support/smtp-server.ts";
import { liveFeed, onRequest, virtual } from "../setup.ts";
import { FOLDERS, importing, marking, moving, rescoring, sending } from "./chores.ts";

/** `npm run test:kills` asks for 200. */
const KILLS = Number(process.env.KILLS ?? 5);
const SEED = Number(process.env.SEED ?? 1);
/** Then a new data folder is begun, so that checking all of it stays quick. */
const KILLS_IN_A_LIFE = 10;

/** Gives a function that gives whole numbers below its argument. */
function seeded(seed) {
  const numbers = fc.sample(fc.nat(), { seed, numRuns: 20_011, unbiased: true });
  let drawn = 0;
  return (limit) => numbers[drawn++ % numbers.length] % limit;
}

async function busyDaemon(seed) {
  const [news, smtp, feed] = [await newsServer(), await smtpServer(), await liveFeed("")];
  const [archive, spool] = ["archive", "spool"].map((name) => write(join(scratch(), name), ""));
  const directory = scratch();
  const daemon = new Daemon({
    prefetch: 0,
    servers: {
      old: onRequest({ backend: "nnmbox", file: archive }),
      news: onRequest(news.config),
      feeds: feed.config,
      mail: onRequest({ backend: "nnml", directory, sources: [{ type: "file", path: spool }], split: "inbox" }),
      v: virtual({ all: "^(news|feeds):" }),
    },
    identities: { default: { address: "ada@example.org", smtp: smtp.options, gcc: "mail:sent" } },
  });
  write(join(daemon.home, "scores/all.SCORE"), '((mark -50) ("from" ("bea" 1 nil s)))\n');
  await daemon.start();
  for (const name of [...FOLDERS, "sent"]) await daemon.post("/groups", { server: "mail", name });
  const world = { daemon, news, smtp, feed, archive, spool, directory };
  const chores = [importing, marking, moving, rescoring, sending].map((chore, index) => ({
    ...chore({ ...world, random: seeded(seed * 10 + index) }),
    took: 0,
  }));
  for (const chore of chores) await timedStep(chore);
  return { daemon, chores };
}

async function timedStep(chore) {
  const start = performance.now();
  await chore.step();
  chore.took = performance.now() - start;
}

/** Keeps all chores going, and strikes at a random share of the time that a step of the aimed one takes. */
async function amid(chores, aimed, random, strike) {
  const [warmUp, share] = [random(2), random(1100) / 1000];
  const blow = { isDealt: false };
  const deal = () => {
    blow.isDealt = true;
    strike();
  };
  const failures = [];
  const work = chores.map(async (chore) => {
    try {
      chore.supply?.();
      for (let steps = 0; !blow.isDealt; steps++) {
        if (chore === aimed && steps === warmUp) void setTimeout(chore.took * share).then(deal);
        await timedStep(chore);
      }
    } catch (error) {
      if (!blow.isDealt) throw error;
      failures.push(error);
    }
  });
  await Promise.all(work);
  return failures;
}

async function expectNothingLost(daemon, chores) {
  const { errors } = await daemon.sync();
  expect(errors.filter(({ message }) => !message.includes("not known whether the server took"))).toEqual([]);
  await daemon.idle();
  for (const chore of chores) await chore.verify();
  expectSoundStore(daemon);
}

function expectSoundStore({ dataDir }) {
  const store = new Store(join(dataDir, "tidings.db"), "read");
  try {
    const faults = store.snapshot(() => [damageIn(store), ...Array.from(discrepanciesIn(store), ({ what }) => what)]);
    expect(faults).toEqual([undefined]);
  } finally {
    store.close();
  }
}

const lives = Array.from({ length: Math.ceil(KILLS / KILLS_IN_A_LIFE) }, (_, index) => ({
  seed: SEED + index,
  kills: Math.min(KILLS_IN_A_LIFE, KILLS - index * KILLS_IN_A_LIFE),
}));

test.each(lives)(
  "$kills kills lose nothing and double nothing (seed $seed)",
  { timeout: 600_000 },
  async ({ seed, kills }) => {
    const random = seeded(-seed);
    const { daemon, chores } = await busyDaemon(seed);
    for (let kill = 0; kill < kills; kill++) {
      const failures = await amid(chores, chores[kill % chores.length], random, () => daemon.child.kill("SIGKILL"));
      // A connection that breaks is no fault, but a refusal is.
      expect(failures.filter(({ status }) => status !== undefined)).toEqual([]);
      await daemon.restart("SIGKILL");
      expectSoundStore(daemon);
      // Now and then once more, while it takes up what was cut off.
      if (random(4) === 0) {
        daemon.sync().catch(() => {});
        await setTimeout(random(1 + Math.round(chores[0].took)));
        await daemon.restart("SIGKILL");
      }
      await expectNothingLost(daemon, chores);
      expect(daemon.log).not.toContain('"level":"error"');
    }
  },
);

test.runIf(spawnSync("prlimit", ["--version"]).status === 0)(
  "nor does a disk that fills amid the same work",
  { timeout: 600_000 },
  async () => {
    const random = seeded(SEED);
    const { daemon, chores } = await busyDaemon(SEED);
    const limitFiles = (bytes) => execFileSync("prlimit", [`--pid=${daemon.child.pid}`, `--fsize=${bytes}:`]);
    for (let round = 0; round < Math.ceil(KILLS / 5); round++) {
      const failures = await amid(chores, chores[round % chores.length], random, () => limitFiles(0));
      for (const { message } of failures) expect(message).toMatch(/cannot be written|largest size/);
      limitFiles("unlimited");
      // Half of the time the user does not wait for work to resume.
      if (random(2) === 0) await daemon.restart("SIGKILL");
      await expect.poll(async () => (await daemon.get("/status")).storage.error, { timeout: 90_000 }).toBeNull();
      await expectNothingLost(daemon, chores);
    }
  },
);
