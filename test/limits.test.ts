import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { limits } from "../formats/limits.ts";
import { at, Daemon } from "./support/daemon.ts";
import { mbox, message, nnml } from "./support/messages.ts";
import { scratch, write } from "./support/scratch.ts";
import { listen } from "./support/servers.ts";

test("the manual's table has every limit, with its value", () => {
  const page = readFileSync(new URL("../docs/limits.md", import.meta.url), "utf8");
  const rows = page.matchAll(/^\|[^|]+\| ([\d,]+) ?(\w*) \|[^|]+\| `(\w+)` \|$/gm);
  const listed = Array.from(rows, ([, number, unit, name]) => [
    name,
    Number(number.replaceAll(",", "")) * ({ KB: 2 ** 10, MB: 2 ** 20 }[unit] ?? 1),
  ]);
  expect(Object.fromEntries(listed)).toEqual(limits);
});

test("a reply holds only so many articles of threads, and says what it leaves out", async () => {
  const most = limits.threadArticles;
  const replies = Array.from({ length: most + 1 }, (_, n) => message(`r${n}`, { References: "<long@example.org>" }));
  const file = write(join(scratch(), "mbox"), mbox(message("first"), message("long"), ...replies, message("last")));
  const daemon = await Daemon.synced({ old: { backend: "nnmbox", file } });
  const sizes = (threads) => threads.map(({ articles, omitted }) => [articles.length, omitted]);
  for (const sort of ["number", "recipient"]) {
    const pages = [];
    for (let cursor = ""; cursor !== null;) {
      const { threads, next } = await daemon.get(at("old:inbox", `/threads?sort=${sort}&cursor=${cursor}`));
      pages.push(sizes(threads));
      cursor = next;
    }
    expect(pages).toEqual([[[1, 0]], [[most, 2]], [[1, 0]]]);
  }
  expect(await daemon.get(at("old:inbox", "/articles/3/thread"))).toMatchObject({ total: most + 2, omitted: 2 });
});

const over = (limit, text = "x") => text.repeat(limit + 1);
const nested = (limit, open, inner) => over(limit, open) + inner + over(limit, ")");

test("a request past a limit is refused with that limit, and changes nothing", async () => {
  const identities = { default: { address: "ada@example.org" } };
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("kiln")] }) }, { identities });
  const inbox = at("mail:inbox");
  const half = "x".repeat(limits.parameterBytes / 2);
  await daemon.patch(inbox, { parameters: { a: half } });
  await daemon.post("/topics", { path: "Craft/Clay", parameters: { a: half } });
  const draft = `/drafts/${(await daemon.post("/drafts", { kind: "new" })).id}`;
  await daemon.post(`${draft}/attachments?filename=a`, "ab");
  const answered = Array.from({ length: limits.draftArticles + 1 }, () => ({ group: "mail:inbox", number: 1 }));
  const regexp = (match) => ({ key: "from", type: "r", match });
  const { seq } = await daemon.get("/status");
  const cases: [number, string, string, (object | string)?][] = [
    [431, "64 KB", `GET /search?q=${over(limits.httpHeadBytes)}`],
    [400, "4096 characters", `GET /search?q=${encodeURIComponent(over(limits.queryChars, "窯"))}`],
    [400, "200 terms", `GET /search?q=${over(limits.queryTerms, "a+")}`],
    [400, "500 characters", `GET ${inbox}/articles?format=${over(limits.formatChars)}`],
    [400, "500 columns", `GET ${inbox}/articles?format=%25${limits.formatColumns + 1}s`],
    [413, "1 MB", `PATCH ${inbox}`, { parameters: { b: half } }],
    [413, "1 MB", "PATCH /topics/Craft%2FClay", { parameters: { b: half } }],
    [400, "32 names", `PATCH ${inbox}`, { topic: `${"a/".repeat(limits.topicDepth)}a` }],
    [400, "500 characters", `PATCH ${inbox}`, { topic: over(limits.nameChars) }],
    [400, "500 characters", "PATCH /topics/Craft", { path: "x".repeat(limits.nameChars) }],
    [400, "500 characters", "POST /groups", { server: "mail", name: over(limits.nameChars) }],
    [400, "500 characters", `POST ${inbox}/marks`, { articles: "1", add: [`label:${over(limits.nameChars)}`] }],
    [400, "100 items", `POST ${inbox}/marks`, { articles: "1", add: Array(limits.marksInChange + 1).fill("read") }],
    [400, "10000 characters", "POST /virtual-groups", { name: "all", regexp: over(limits.groupSourceChars) }],
    [400, "10000 characters", "POST /feeds", { url: `${daemon.url}/${over(limits.groupSourceChars)}` }],
    [400, "than 100", `PATCH ${inbox}`, { parameters: { download: nested(limits.ruleDepth + 1, "(not ", "high") } }],
    [400, "100 deep", "POST /scores/rules", { lisp: `(${nested(limits.ruleDepth + 1, "(! ", '("from" "a")')} 1)` }],
    [400, "limit is 100)", "POST /scores/rules", regexp(over(limits.regexpDepth, "\\("))],
    [400, "limit is 200000", "POST /scores/rules", regexp(over(limits.regexpSize))],
    [400, "8 steps", "POST /scores/rules", { ...regexp("a"), file: `${"a/".repeat(limits.scoreFolderDepth)}a.SCORE` }],
    [400, "256 KB", "PUT /scores/scripts/a.js", { source: over(limits.scriptBytes) }],
    [400, "200 deep", "POST /newsrc", `(setq a ${nested(limits.lispDepth, "(", "a")})`],
    [413, "32 MB", "POST /newsrc", over(limits.newsrcBytes)],
    [413, "100 MB", `POST ${inbox}/articles`, Buffer.alloc(limits.messageBytes + 1)],
    [413, "70 MB", `POST ${draft}/attachments?filename=b`, Buffer.alloc(limits.attachmentBytes - 1)],
    [400, "64 KB", `PATCH ${draft}`, { headers: { subject: over(limits.draftHeaderChars) } }],
    [400, "1000 items", "POST /drafts", { kind: "forward", articles: answered }],
  ];
  for (const [status, limit, line, body] of cases) {
    const [method, path] = line.split(" ");
    const { json } = await daemon.request(method, `/v1${path}`, { body });
    expect(json, line.slice(0, 60)).toMatchObject({ status, detail: expect.stringContaining(limit) });
  }
  expect((await daemon.get("/status")).seq).toBe(seq);
});

/** A server that agrees to every command, but answers the one that matches with a line that is too long. */
async function longWinded(greeting, command, limit) {
  const server = createServer((socket) => {
    socket.write(`${greeting}\r\n`);
    createInterface({ input: socket })
      .on("error", () => {})
      .on("line", (line) =>
        socket.write(command.test(line) ? `* ${over(limit)}` : `${line.split(" ")[0]} OK done\r\n`),
      );
  });
  return { host: "127.0.0.1", port: await listen(server), tls: "none", user: "ada", password: "secret" };
}

test("a server or a file past a limit is reported with that limit, and the others go on", async () => {
  const imap = async (command) => ({
    backend: "nnimap",
    ...(await longWinded("* OK [CAPABILITY IMAP4rev1] hello", command, limits.imapLineBytes)),
  });
  const pop = { type: "pop", ...(await longWinded("+OK", /./, limits.popLineBytes)) };
  const daemon = new Daemon({
    servers: {
      news: { backend: "nntp", ...(await longWinded("200 hello", /./, limits.nntpLineBytes)) },
      early: await imap(/LOGIN/),
      late: await imap(/LIST "" "?\*/),
      mail: { ...nnml({ inbox: [message("kiln")] }), sources: [pop] },
    },
  });
  write(join(daemon.home, "scores/all.SCORE"), over(limits.ruleFileBytes, " "));
  write(join(daemon.home, "scores/inbox.SCORE"), '(("subject" ("kiln" 7)))');
  const { errors } = await (await daemon.start()).sync();
  expect(Object.fromEntries(errors.map((error) => [error.server, error.message]))).toEqual({
    news: expect.stringContaining("more than 1 MB"),
    early: expect.stringContaining("more than 50 MB"),
    late: expect.stringContaining("more than 50 MB"),
    mail: expect.stringContaining("more than 64 KB"),
  });
  expect((await daemon.post("/scores/check")).problems).toMatchObject([{ message: expect.stringContaining("20 MB") }]);
  expect((await daemon.article("mail:inbox", 1)).score).toBe(7);

  write(daemon.configFile, over(limits.configBytes, "#"));
  await expect(daemon.post("/config/reload")).rejects.toThrow("limit of 10 MB");
});
