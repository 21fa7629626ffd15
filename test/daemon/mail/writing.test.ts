import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { saveMbox } from "../../../cli/save-mbox.ts";
import { Client } from "../../../client/client.ts";
import { at, Daemon, numbers, TOKEN } from "../../support/daemon.ts";
import { mbox, message, nnml, rss } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { site } from "../../support/servers.ts";

const letters = (...names) => names.map((name) => message(name));
const summary = async (daemon, id) =>
  (await daemon.articles(id)).map(({ subject, marks }) => [subject, ...marks].join(" "));
const feeds = async (...names) => ({
  backend: "nnrss",
  feeds: { kiln: await site((_, reply) => reply.end(rss(...names))) },
});

test("articles move and are copied between servers, with their marks", async () => {
  const daemon = await Daemon.synced({
    one: nnml({ inbox: letters("a", "b", "c") }),
    two: nnml({ kept: letters("z") }),
    feeds: await feeds("f"),
    all: { backend: "nnvirtual", groups: { mix: "^one:" } },
  });
  await daemon.mark("one:inbox", "1-2", ["read", "label:glaze"]);
  const moved = await daemon.post(at("one:inbox", "/move"), { articles: "2-3", to: "two:kept" });
  expect(moved).toMatchObject({ count: 2, articles: "2-3" });
  await daemon.post(at("all:mix", "/copy"), { articles: "1", to: "two:kept" });
  await daemon.post(at("feeds:kiln", "/copy"), { articles: "1", to: "two:kept" });
  expect(await summary(daemon, "two:kept")).toEqual([
    "On z",
    "On b label:glaze read",
    "On c",
    "On a label:glaze read",
    "On f",
  ]);
  expect(await summary(daemon, "one:inbox")).toEqual(["On a label:glaze read"]);

  // An article that comes back has the marks that it has now, not those that it left with.
  await daemon.mark("two:kept", 2, [], ["read"]);
  await daemon.post(at("two:kept", "/move"), { articles: "2", to: "one:inbox" });
  expect((await summary(daemon, "one:inbox")).at(-1)).toBe("On b label:glaze");

  await expect(daemon.post(at("feeds:kiln", "/move"), { articles: "1", to: "two:kept" })).rejects.toThrow(
    /409.*Copy them/,
  );
  await expect(daemon.post(at("one:inbox", "/move"), { articles: "1", to: "feeds:kiln" })).rejects.toThrow(
    /409.*cannot be written/,
  );
  await daemon.sync();
  await daemon.idle();
  expect([(await daemon.group("one:inbox")).total, (await daemon.group("two:kept")).total]).toEqual([2, 4]);
});

test("deleting is a mark until the expunge, and clients add and replace messages", async () => {
  const mail = nnml({ inbox: letters("a", "b", "c") });
  const daemon = await Daemon.synced({ mail });
  await daemon.mark("mail:inbox", 1, ["deleted"]);
  await daemon.mark("mail:inbox", 2, ["deleted"]);
  await daemon.post("/undo");
  expect(existsSync(join(mail.directory, "inbox/1"))).toBe(true);
  expect(await daemon.post(at("mail:inbox", "/expunge"))).toMatchObject({ count: 1 });
  expect([1, 2].map((number) => existsSync(join(mail.directory, `inbox/${number}`)))).toEqual([false, true]);

  expect(await daemon.post(at("mail:inbox", "/articles?mark=tick"), message("d"))).toMatchObject({
    number: 4,
    marks: ["tick"],
  });
  const replaced = await daemon.call("PUT", at("mail:inbox", "/articles/4/raw"), message("d", { Subject: "Mended" }));
  expect(replaced).toMatchObject({ subject: "Mended", marks: ["tick"] });
  expect(await summary(daemon, "mail:inbox")).toEqual(["On b", "On c", "Mended tick"]);
  await expect(daemon.post(at("mail:inbox", "/articles"), "no message")).rejects.toThrow(/400.*header/);
});

test("groups are made, renamed with their state, and deleted only when empty or by force", async () => {
  const mail = nnml({ inbox: letters("a", "b") });
  const daemon = await Daemon.synced({ mail });
  await daemon.mark("mail:inbox", 2, ["tick"]);
  expect(await daemon.post("/groups", { server: "mail", name: "lists.kiln", topic: "Lists" })).toMatchObject({
    writable: true,
    topic: "Lists",
  });
  await expect(daemon.post("/groups", { server: "mail", name: "../outside" })).rejects.toThrow(/outside/);
  await expect(daemon.patch(at("mail:inbox"), { name: "lists.kiln" })).rejects.toThrow(/409/);
  expect(await daemon.patch(at("mail:inbox"), { name: "old" })).toMatchObject({ id: "mail:old", marks: { tick: "2" } });
  await daemon.sync();
  expect(await summary(daemon, "mail:old")).toEqual(["On a", "On b tick"]);

  await expect(daemon.call("DELETE", at("mail:old", "?source=true"))).rejects.toThrow(/409.*2 articles/);
  await daemon.call("DELETE", at("mail:old", "?source=true&force=true"));
  await daemon.sync();
  expect((await daemon.get("/groups")).groups.map(({ id }) => id)).toEqual(["mail:lists.kiln"]);
  expect(existsSync(join(mail.directory, "old/1"))).toBe(false);
});

test("expiry takes only what was asked for, never what is kept, and a dry run takes nothing", async () => {
  const five = letters("a", "b", "c", "d", "e");
  const daemon = await Daemon.synced({
    mail: nnml({ auto: five, total: five, patient: five, plain: five }),
    feeds: { ...(await feeds("f", "g", "h")), retention: 0 },
  });
  await daemon.patch(at("mail:auto"), {
    parameters: { "auto-expire": true, "expiry-wait": "immediate", "expiry-target": "attic" },
  });
  await daemon.patch(at("mail:total"), { parameters: { "total-expire": true, "expiry-wait": 0 } });
  await daemon.patch(at("mail:patient"), { parameters: { "total-expire": true } });
  await expect(daemon.patch(at("mail:plain"), { parameters: { "expiry-wait": "soon" } })).rejects.toThrow(
    /400.*expiry-wait/,
  );
  for (const name of ["auto", "total", "patient", "plain"]) {
    await daemon.mark(`mail:${name}`, "1-4", ["read"]);
    for (const [index, mark] of ["tick", "dormant", "cache"].entries())
      await daemon.mark(`mail:${name}`, index + 2, [mark]);
  }
  await daemon.mark("feeds:kiln", "1-2", ["read"]);
  await daemon.mark("feeds:kiln", 2, ["tick"]);

  const due = [
    { group: "feeds:kiln", articles: "1", fate: "forget", error: null },
    { group: "mail:auto", articles: "1", fate: "mail:attic", error: null },
    { group: "mail:total", articles: "1", fate: "delete", error: null },
  ];
  expect((await daemon.post("/expire", { dryRun: true })).groups).toMatchObject(due);
  expect((await daemon.post("/expire")).groups).toMatchObject(due);
  await daemon.sync();
  const left = async (id) => numbers(await daemon.articles(id)).join("");
  expect(await Promise.all(["mail:auto", "mail:total", "mail:patient", "mail:plain", "feeds:kiln"].map(left))).toEqual([
    "2345",
    "2345",
    "12345",
    "12345",
    "23",
  ]);
  expect(await summary(daemon, "mail:attic")).toEqual(["On a read"]);
});

test("the commands save to an mbox that reads back whole, and leave other files alone", async () => {
  const body = "From here\n\nFrom ada@example.org Mon Mar  4 09:00:00 2024\n>From there\n";
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a", { body }), message("b")] }) });
  const [file, other] = [join(daemon.home, "saved.mbox"), write(join(daemon.home, "notes.txt"), "Notes\n")];
  expect((await daemon.cli("save", "inbox", file, "1")).stdout).toContain("Saved 1 article");
  expect((await daemon.cli("save", "inbox", file)).stdout).toContain("Saved 2 articles");
  expect(await daemon.cli("save", "inbox", other)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("not an mbox"),
  });
  expect(readFileSync(other, "utf8")).toBe("Notes\n");
  expect((await daemon.group("mail:inbox")).marks).toEqual({ save: "1" });
  await daemon.cli("add", file);
  expect(await summary(daemon, "saved:inbox")).toEqual(["On a", "On a", "On b"]);
  expect((await daemon.article("saved:inbox", 2)).text).toBe(body);

  expect((await daemon.cli("folder", "create", "mail:kept")).stdout).toBe("Made mail:kept.\n");
  expect((await daemon.cli("move", "mail:inbox", "2", "kept")).stdout).toBe("Moved 1 article to mail:kept as 1.\n");
  await daemon.cli("mark", "kept", "1", "deleted");
  expect((await daemon.cli("expunge", "kept")).stdout).toBe("Removed 1 article.\n");
  expect((await daemon.cli("expire", "--dry-run")).stdout).toBe("Nothing is due.\n");
  expect((await daemon.cli("folder", "delete", "kept")).stdout).toBe("Deleted mail:kept.\n");
});

test("a group that is saved to its own file is saved once, though its copies arrive meanwhile", async () => {
  const moreThanAPage = Array.from({ length: 1001 }, (_, index) => message(`m${index}`));
  const file = write(join(scratch(), "mbox"), mbox(...moreThanAPage));
  const daemon = await Daemon.synced({ old: { backend: "nnmbox", file } });
  const syncFirst = async (url, request) => {
    await daemon.sync();
    expect((await daemon.group("old:inbox")).total).toBeLessThanOrEqual(2002);
    return fetch(url, request);
  };
  const client = new Client({ url: daemon.url, token: TOKEN, fetch: syncFirst });
  expect(await saveMbox(client, "old:inbox", undefined, file)).toBe(1001);
  await daemon.sync();
  expect((await daemon.group("old:inbox")).total).toBe(2002);
});
