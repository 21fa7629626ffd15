import { createHmac } from "node:crypto";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { Sender } from "../../daemon/webhooks/sender.ts";
import { backlogOf, queueDelivery } from "../../daemon/store/deliveries.ts";
import { Store } from "../../daemon/store/store.ts";
import { Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { scratch, write } from "../support/scratch.ts";
import { site } from "../support/servers.ts";
import { nameOf, onRequest } from "./setup.ts";

const secret = "sixteen-secret-letters";

/** Answers with `status`, or not at all if that is null. */
async function receiver(status = 204) {
  const origin = await site(async (request, reply) => {
    hook.heard.push({ headers: request.headers, body: Buffer.concat(await request.toArray()).toString() });
    if (hook.status) reply.writeHead(hook.status, { location: "/elsewhere" }).end();
  });
  const hook = { url: `${origin}/private-path`, status, heard: [] };
  return hook;
}

const told = ({ heard }) =>
  heard
    .map(({ body }) => JSON.parse(body))
    .map(({ webhook, article }) => `${webhook} ${nameOf(article)}`)
    .sort();

test("new articles that match or score are sent once and signed, but not a first import or a rebuild", async () => {
  const [hook, news] = [await receiver(), await newsServer()];
  const [kiln, scoreDir] = [{ body: "kiln\n" }, scratch()];
  write(join(scoreDir, "all.SCORE"), '(("body" ("glaze" 50)))');
  news.post("craft", "old", kiln);
  news.group("clay");
  const webhooks = { words: { url: hook.url, secret, query: "kiln" }, best: { url: hook.url, secret, minScore: 50 } };
  const daemon = await Daemon.synced({ news: onRequest({ ...news.config, download: "all" }) }, { webhooks, scoreDir });
  news.post("craft,clay", "a", kiln);
  news.post("craft", "b", { body: "glaze\n" });
  news.post("craft", "c");
  await daemon.sync();
  await daemon.idle();
  expect(told(hook)).toEqual(["best b", "words a"]);
  const [{ headers, body }] = hook.heard;
  const signed = [headers["tidings-delivery"], headers["tidings-timestamp"], body].join(".");
  expect(headers["tidings-signature"]).toBe(`sha256=${createHmac("sha256", secret).update(signed).digest("hex")}`);

  await daemon.stop();
  rmSync(join(daemon.dataDir, "search.db"));
  await (await daemon.start()).idle();
  expect(hook.heard).toHaveLength(2);
});

test("deliveries wait while unplugged and over a kill, and a failure shows without secrets", async () => {
  const [hook, mail] = [await receiver(500), onRequest(nnml({ inbox: [message("a")] }))];
  const daemon = await Daemon.synced({ mail }, { webhooks: { all: { url: hook.url, secret, query: "words" } } });
  await daemon.patch("/agent", { unplugged: true });
  write(join(mail.directory, "inbox/2"), message("b"));
  await daemon.sync();
  await daemon.idle();
  await (await daemon.restart("SIGKILL")).idle();
  expect([hook.heard, (await daemon.get("/status")).webhooks]).toEqual([[], { all: { queued: 1, error: null } }]);

  await daemon.patch("/agent", { unplugged: false });
  await daemon.idle();
  expect(told(hook)).toContain("all b");
  const { stdout } = await daemon.cli("status");
  expect(stdout).toMatch(/Webhook all: 1 to send. 127.0.0.1:\d+ answered 500/);
  expect(daemon.log).toContain("answered 500");
  expect(stdout + daemon.log).not.toMatch(/private-path|sixteen/);
});

test("a delivery is retried ever later under one id, after a redirect, a refusal or silence", async () => {
  const [hook, store, timers] = [await receiver(302), new Store(join(scratch(), "tidings.db")), new Set()];
  let now = 0;
  const after = (delay, work) => {
    const timer = { at: now + delay, work };
    timers.add(timer);
    return () => timers.delete(timer);
  };
  const ringNext = () => {
    const [timer] = [...timers].sort((a, b) => a.at - b.at);
    timers.delete(timer);
    now = timer.at;
    timer.work();
  };
  queueDelivery(store, "h", 1, "{}", now);
  const around = { store, clock: { now: () => now, after }, log: pino({ enabled: false }) };
  const sender = new Sender({ name: "h", url: hook.url, secret }, around);
  onTestFinished(() => (sender.close(), store.close()));
  await sender.chore.done();
  expect(backlogOf(store, "h").error).toContain("302, and redirects are not followed");
  for (const status of [500, 404, null, 200]) {
    const heard = hook.heard.length;
    hook.status = status;
    ringNext();
    await expect.poll(() => hook.heard.length).toBe(heard + 1);
    if (status === null) ringNext();
    await sender.chore.done();
    if (status === null) expect(backlogOf(store, "h").error).toContain("no answer in 30 s");
  }
  expect(hook.heard.map(({ headers }) => Number(headers["tidings-timestamp"]))).toEqual([0, 5, 15, 35, 105]);
  expect(new Set(hook.heard.map(({ headers }) => headers["tidings-delivery"])).size).toBe(1);
  expect(backlogOf(store, "h")).toEqual({ queued: 0, error: null });
});

test("a webhook or a saved search that cannot work is refused at the start, by its key", async () => {
  const refusal = async (config) => (await new Daemon(config).cli("serve")).stderr;
  const webhooks = { h: { url: "file:///hook", secret: "hush", query: "(a" } };
  const complaint = await refusal({ webhooks });
  for (const key of ["url", "secret", "query"]) expect(complaint).toContain(`webhooks.h.${key}`);
  expect(complaint).not.toContain("hush");
  expect(await refusal({ servers: { all: { backend: "nnvirtual", searches: { s: "mark:tik" } } } })).toMatch(
    /searches\.s.*expected a mark/,
  );
});
