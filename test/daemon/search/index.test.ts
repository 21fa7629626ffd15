import { readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { mbox, message, nnml, rss } from "../../support/messages.ts";
import { newsServer } from "../../support/news-server.ts";
import { write } from "../../support/scratch.ts";
import { site } from "../../support/servers.ts";
import { loseDatabase, mboxOf, messages, onRequest, summary } from "../setup.ts";
import { found, route } from "./setup.ts";

test("the index follows edits, removals, fetched bodies and removed groups", async () => {
  const news = await newsServer();
  news.post("craft", "n", { body: "porcelain\n" });
  const [mail, old] = [onRequest(nnml({ inbox: messages("a", "b") })), mboxOf(message("m"))];
  const daemon = await Daemon.synced({ mail, old, news: onRequest(news.config) }, { prefetch: 0 });
  expect([await found(daemon, "subject:n"), await found(daemon, "porcelain")]).toEqual(["n", ""]);
  expect((await daemon.get(route("subject:n", "&snippets=true"))).articles[0].snippet).toBeNull();
  await daemon.article("news:craft", 1);
  expect(await found(daemon, "porcelain")).toBe("n");

  // These edits change neither the size nor any header.
  write(join(mail.directory, "inbox/1"), message("a").replace("Words", "Birds"));
  write(old.file, mbox(message("m").replace("Words", "Birds")));
  rmSync(join(mail.directory, "inbox/2"));
  await daemon.sync();
  expect((await found(daemon, "birds")).split(" ").sort()).toEqual(["a", "m"]);
  expect((await daemon.get(route("words"))).total).toBe(0);

  const { id } = await daemon.post("/feeds", { url: await site((_, reply) => reply.end(rss("f"))) });
  expect(await found(daemon, "words")).toBe("f");
  for (const query of ["", "?purge=true"]) {
    await daemon.call("DELETE", at(id, query));
    await daemon.idle();
    expect((await daemon.get(route("words"))).total).toBe(0);
  }
});

test("a damaged index is rebuilt, and messages that were out of reach are read when they are back", async () => {
  const mail = onRequest(nnml({ inbox: messages("a", "b") }));
  const daemon = await Daemon.synced({ mail });
  const file = join(daemon.dataDir, "search.db");
  const replace = async (spoil) => {
    await daemon.idle();
    await daemon.stop();
    // Closing it moves what is in the -wal file into it.
    new Database(file).exec("SELECT 1 FROM state").close();
    spoil();
    await daemon.start();
  };
  await replace(() => write(file, readFileSync(file).fill(7, 8192, 12288)));
  await daemon.get(route("words"));
  expect(await found(daemon, "words")).toBe("b a");

  await replace(() => {
    write(file, "not a database".repeat(100));
    renameSync(join(mail.directory, "inbox"), join(mail.directory, ".away"));
  });
  expect([await found(daemon, "subject:on"), await found(daemon, "words")]).toEqual(["b a", ""]);
  renameSync(join(mail.directory, ".away"), join(mail.directory, "inbox"));
  await daemon.sync();
  expect(await found(daemon, "words")).toBe("b a");
});

test("saved searches follow marks, arrivals and a new query, under numbers that survive a restore", async () => {
  const mail = onRequest(nnml({ inbox: messages("a", "b", "c") }));
  const daemon = await Daemon.synced({ mail, all: { backend: "nnvirtual", searches: { ticked: "mark:tick" } } });
  const holds = async (group) => (await daemon.idle(), await summary(daemon, group));
  await daemon.mark("mail:inbox", 3, ["tick"]);
  expect(await holds("all:ticked")).toEqual(["1 c tick"]);
  await daemon.mark("mail:inbox", 1, ["tick"]);
  await daemon.mark("all:ticked", 1, [], ["tick"]);
  expect(await holds("all:ticked")).toEqual(["2 a tick"]);

  expect((await daemon.cli("search", "--save", "some", "subject:(b or d)")).stdout).toBe("Saved as all:some.\n");
  write(join(mail.directory, "inbox/4"), message("d"));
  await daemon.sync();
  expect(await holds("all:some")).toEqual(["1 b", "2 d"]);
  await daemon.patch(at("all:some"), { source: "subject:(a or d)" });
  expect(await holds("all:some")).toEqual(["2 d", "3 a tick"]);
  await expect(daemon.patch(at("all:some"), { source: "(" })).rejects.toThrow("400 Bad search");

  await loseDatabase(daemon);
  await (await daemon.start()).sync();
  expect(await holds("all:some")).toEqual(["2 d", "3 a tick"]);
  await daemon.mark("mail:inbox", 3, ["tick"]);
  expect(await holds("all:ticked")).toEqual(["1 c tick", "2 a tick"]);
});
