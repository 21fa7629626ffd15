import { expect, test } from "vitest";
import { progressLine } from "../../cli/progress.ts";
import { clip, table } from "../../cli/table.ts";
import { Daemon, numbers } from "../support/daemon.ts";
import { servePages } from "../api/pages.ts";
import { message, nnml, rss } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";

function commandLine(daemon) {
  const text = async (line) => {
    const result = await daemon.cli(...line.split(" "));
    expect(result, line).toMatchObject({ status: 0 });
    return result.stdout;
  };
  const complaint = async (line) => (await daemon.cli(...line.split(" "))).stderr;
  return { text, complaint, json: async (line) => JSON.parse(await text(`${line} --json`)) };
}

test("list, read, mark, catchup and undo", async () => {
  const reply = message("c", {
    References: "<a@example.org>",
    From: "bea@example.org",
    "Content-Type": "application/pdf",
  });
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a"), message("b"), reply] }) });
  const { text, json, complaint } = commandLine(daemon);
  expect(await text("read inbox")).toBe(
    "Article: mail:inbox 1\nFrom: Ada <ada@example.org>\nDate: Mon, 04 Mar 2024 09:00:00 +0000\nSubject: On a\n\nWords on a.\n",
  );
  expect(await json("read mail --peek")).toMatchObject({ number: 2, text: "Words on b.\n" });
  expect(await text("read mail:inbox 3 --raw --peek")).toBe(reply);
  expect(await text("read mail:inbox 3 --attachment 1 --peek")).toBe("Words on c.\n");
  expect(await text("mark inbox 2 tick")).toBe("mail:inbox: 2 of 3 unread\n");
  expect((await text("list inbox --all --threads")).split("\n")).toEqual([
    "1  R  2024-03-04  Ada              On a",
    "3     2024-03-04  bea@example.org    On c",
    "2  !  2024-03-04  Ada              On b",
    "",
  ]);
  expect(await json("list inbox --sort -number --limit 1")).toMatchObject({ articles: [{ number: 3 }], more: true });
  expect(numbers((await json("list inbox --all --from ada --since 2024-03-04")).articles)).toEqual([1, 2]);

  expect(await json("mark inbox 3 unread --thread")).toMatchObject({ unread: 3 });
  expect(await text("catchup inbox --through 2")).toBe("mail:inbox: 1 of 3 unread\n");
  expect(await text("undo")).toBe("Undone.\n");
  expect((await daemon.group("mail:inbox")).unread).toBe(3);
  expect(await json("catchup inbox --all")).toMatchObject({ unread: 0 });
  expect(await text("read inbox")).toBe("Nothing is unread in mail:inbox.\n");
  expect(await json("undo")).toHaveProperty("seq");

  expect(await complaint("mark inbox 1 tik")).toMatch(/^tidings: add: "tik" is not a mark/);
  expect(await complaint("mark inbox 99 tick")).toContain("nothing changed");
  expect(await complaint("read inbox 99")).toContain("no article 99");
});

test("groups, subscribe, unsubscribe, sync, status, reload, export and remove", async () => {
  const [news, origin] = await Promise.all([newsServer(), servePages({ "/a": rss("a"), "/b": rss("b") })]);
  news.add("craft", "a", "b", "c");
  const mail = nnml({ inbox: [message("a")], workshop: [message("b")] });
  const daemon = await Daemon.synced({ mail, news: { ...news.config, subscribe: [], firstFetch: 1 } });
  for (const path of ["/a", "/b"]) await daemon.post("/feeds", { url: origin + path });
  const { text, json, complaint } = commandLine(daemon);

  expect(await complaint("list workshop")).toContain("could be feeds:workshop or mail:workshop");
  expect(await complaint("list mail")).toContain("is a server");
  expect(await text("groups --all craft")).toBe("UNREAD  TOTAL  LEVEL  GROUP\n     -     ~3      9  news:craft\n");
  expect(await text("subscribe craft --level 2 --topic News")).toBe("news:craft is at level 2 in News.\n");
  expect(await json("sync craft")).toMatchObject({ errors: [] });
  expect(await text("sync craft --older 1")).toBe("Fetched 1 older article.\n");
  expect((await json("groups --topic News")).groups).toMatchObject([{ id: "news:craft", total: 2 }]);
  expect(await text("unsubscribe inbox")).toBe("Unsubscribed from mail:inbox.\n");
  expect(await json("unsubscribe inbox")).toMatchObject({ level: 6 });
  expect(await json("subscribe inbox")).toMatchObject({ level: 3 });
  expect(await text("export opml")).toContain(`xmlUrl="${origin}/a"`);
  expect(await text("remove feeds:workshop")).toBe("Removed feeds:workshop.\n");
  expect(await json("remove workshop-2 --purge")).toEqual({ removed: "feeds:workshop-2", purge: true });

  await news.stop();
  expect(await daemon.cli("sync")).toEqual({
    status: 1,
    stdout: "1 source failed. Unread articles are in 3 groups.\n",
    stderr: expect.stringMatching(/^tidings: news: /),
  });
  expect(await text("status")).toMatch(/^news +nntp +offline$/m);
  expect(await json("status")).toMatchObject({ servers: { mail: { state: "ok" } }, groupErrors: {} });
  daemon.configure({ servers: { mail } });
  expect(await text("reload")).toBe("Reloaded: 1 server.\n");
  expect(Object.keys((await json("reload")).servers)).toEqual(["mail"]);
});

test("other people's text cannot drive the terminal", async () => {
  const nasty = "red\x1b[31m\x07\u009b2J\rover";
  const word = `=?utf-8?b?${Buffer.from(nasty).toString("base64")}?=`;
  const daemon = await Daemon.synced({
    mail: nnml({ inbox: [message("a", { Subject: word, From: `${word} <a@example.org>`, body: nasty })] }),
  });
  const { text } = commandLine(daemon);
  for (const line of ["list inbox", "list inbox --json", "read inbox 1", "read inbox 1 --json"]) {
    const output = await text(line);
    expect(output).toContain("[31m");
    expect(output.replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  }
});

test("help fits a terminal of 80 columns", async () => {
  const { text } = commandLine(new Daemon());
  for (const line of ["--help", "add --help", "list --help", "mark --help"])
    expect((await text(line)).split("\n").filter(({ length }) => length > 80)).toEqual([]);
});

test("tables and the progress bar count terminal columns", () => {
  expect(
    table("llr", [
      ["日本", "", 1],
      ["e\u0301", "", 10],
    ]),
  ).toEqual(["日本   1", "e\u0301     10"]);
  expect(clip("日本語です", 6)).toBe("日本…");
  const jobs = [
    { kind: "sync", group: "a:b", done: 10, total: null },
    { kind: "sync", group: "a:big", done: 40, total: 90 },
  ];
  expect(progressLine(jobs)).toBe("[############------------] 50/100 a:big and 1 more");
});
