import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { limits } from "../formats/limits.ts";
import { at, Daemon } from "./support/daemon.ts";
import { mbox, message, nnml } from "./support/messages.ts";
import { scratch, write } from "./support/scratch.ts";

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

test("a request past a limit is refused with that limit, and changes nothing", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("kiln")] }) });
  const inbox = at("mail:inbox");
  const half = "x".repeat(limits.parameterBytes / 2);
  await daemon.patch(inbox, { parameters: { a: half } });
  await daemon.post("/topics", { path: "Craft", parameters: { a: half } });
  const { seq } = await daemon.get("/status");
  const cases: [string, string, string, object?][] = [
    ["64 KB", "GET", `/search?q=${"a".repeat(limits.httpHeadBytes)}`],
    ["4096 characters", "GET", `/search?q=${encodeURIComponent("窯".repeat(limits.queryChars + 1))}`],
    ["1 MB", "PATCH", inbox, { parameters: { b: half } }],
    ["1 MB", "PATCH", "/topics/Craft", { parameters: { b: half } }],
    ["100", "POST", `${inbox}/marks`, { articles: "1", add: Array(limits.marksInChange + 1).fill("read") }],
    ["10000", "POST", "/virtual-groups", { name: "all", regexp: "a".repeat(limits.groupSourceChars + 1) }],
  ];
  for (const [limit, method, path, body] of cases) {
    const { json } = await daemon.request(method, `/v1${path}`, { body });
    expect(json.detail).toContain(limit);
  }
  expect((await daemon.get("/status")).seq).toBe(seq);
});
