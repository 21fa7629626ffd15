import { expect, test } from "vitest";
import { at, Daemon, numbers } from "../support/daemon.ts";
import { mbox, message, nnml } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";

const INBOX = "mail:inbox";
const MAIL = [
  message("a", { To: "Zoe <zoe@example.org>", Subject: "Kilns", Date: "Sun, 3 Mar 2024 23:30:00 -0330" }),
  message("b", { From: "Émile <e@example.org>", To: "ada@example.org", Subject: "Glaze" }),
  message("c", { From: "zoe@example.org", To: "ada@example.org", Subject: "RE: kilns", References: "<a@example.org>" }),
  message("d", { To: "Bea <bea@example.org>, zoe@example.org", Subject: null }),
  message("e", { From: "Bea <bea@example.org>", Subject: "[clay] Re: Kilns", Date: "1 Jan 2020 00:00 GMT" }),
  message("f", { Subject: null }),
];
const start = (config = { identities: { default: { address: "Ada@example.org" } } }) =>
  Daemon.synced({ mail: nnml({ inbox: MAIL }) }, config);

test("lists and the command line print summary lines", async () => {
  const daemon = await start({ summary: { uninterestingSenders: "^ADA@", userSpecifiers: { D: "%d %.3m %H %z" } } });
  await daemon.mark(INBOX, 1, ["read", "reply", "label:hot"]);
  const query = (format) => `show=all&format=${encodeURIComponent(format)}`;
  const articles = await daemon.articles(INBOX, query("%n %a %-7.7F|%UD|%L|%S"));
  expect(articles.slice(0, 2).map(({ line }) => line)).toEqual([
    "1   R  To: Zoe|3 Mar 23:30 -0330|hot|0",
    "2 U    Émile  |4 Mar 09:00 +0000||0",
  ]);
  expect((await daemon.threads(INBOX, query("%I%n")))[0].articles.map(({ line }) => line)).toEqual(["1", "  3"]);
  for (const list of ["/articles", "/threads"]) {
    const { status, json } = await daemon.request("GET", `/v1${at(INBOX, list)}?${query("%n %-3q")}`);
    expect([status, json.detail]).toEqual([400, expect.stringContaining('"%-3q"')]);
  }
  expect((await daemon.cli("list", "inbox", "-atn1", "--format", "%I%n\\t%f\\n")).stdout).toBe(
    "1\tTo: zoe@example.org\n  3\tzoe@example.org\n",
  );

  daemon.configure({ servers: { mail: nnml({}) }, summary: { userSpecifiers: { A: "%UA" } } });
  await expect(daemon.post("/config/reload")).rejects.toThrow(/summary.userSpecifiers.A.*"%UA"/);
});

test("the order by correspondent follows a change of the uninteresting senders", async () => {
  const servers = { mail: nnml({ inbox: MAIL }) };
  const daemon = await Daemon.synced(servers, { summary: { uninterestingSenders: "^nobody@" } });
  const order = async (sort) => numbers(await daemon.articles(INBOX, `sort=${sort}`));
  expect(await order("correspondent")).toEqual(await order("from"));
  daemon.configure({ servers, summary: { uninterestingSenders: "^ada@" } });
  await daemon.post("/config/reload");
  await daemon.idle();
  expect(await order("correspondent")).toEqual([6, 4, 5, 2, 1, 3]);
});

test("a page of threads that is asked for again shows what has changed", async () => {
  const daemon = await start();
  const page = async () => (await daemon.threads(INBOX, "sort=number")).flatMap(({ articles }) => numbers(articles));
  await daemon.idle();
  const before = await page();
  expect([before.includes(2), await page()]).toEqual([true, before]);
  await daemon.mark(INBOX, 2, ["read"]);
  expect(await page()).toEqual(before.filter((number) => number !== 2));
});

test("sorts by recipient, correspondent and labels are stable, at any page size", async () => {
  const daemon = await start();
  await daemon.mark(INBOX, "2,5", ["label:Soon"]);
  await daemon.mark(INBOX, "4-5", ["label:later", "read"]);
  const orders = {
    "show=all&sort=recipient": [5, 6, 2, 3, 4, 1],
    "show=all&sort=-recipient": [1, 4, 2, 3, 5, 6],
    "show=all&sort=correspondent": [6, 4, 5, 2, 1, 3],
    "sort=correspondent&from=ada": [6, 1],
    "show=all&sort=labels": [4, 5, 2, 1, 3, 6],
    "show=all&sort=labels&labelOrder=Soon&labelOrder=later": [2, 5, 4, 1, 3, 6],
  };
  for (const [query, expected] of Object.entries(orders)) {
    for (const limit of [1, 4, 6]) {
      expect(numbers(await daemon.list(at(INBOX, `/articles?${query}`), "articles", limit)), query).toEqual(expected);
    }
  }
  const threads = await daemon.list(at(INBOX, "/threads?show=all&sort=recipient"), "threads", 2);
  expect(threads.map(({ articles }) => numbers(articles))).toEqual([[5], [6], [2], [4], [1, 3]]);
});

test("sorting and moving reach across a group of many slices", async () => {
  const all = Array.from({ length: 1100 }, (_, index) => index + 1);
  const messages = all.map((n) => message(`m${n}`, { To: `r${n % 7}@example.org`, Subject: `S${n % 1098}` }));
  const file = `${scratch()}/mbox`;
  write(file, mbox(...messages));
  const daemon = await Daemon.synced({ mail: { backend: "nnmbox", file } });
  await daemon.mark(INBOX, "300-700", ["read"]);
  const sorted = await daemon.list(at(INBOX, "/articles?show=all&sort=-recipient"), "articles", 130);
  expect(numbers(sorted)).toEqual(all.toSorted((a, b) => (b % 7) - (a % 7)));
  expect((await daemon.get(at(INBOX, "/articles/1100/previous?sameSubject=true"))).article.number).toBe(2);

  await daemon.mark(INBOX, "5,1000", ["label:a"]);
  await daemon.mark(INBOX, "990-1010", ["label:z"]);
  await daemon.mark(INBOX, "1,650,1090", ["label:other"]);
  const rank = (n) => (n >= 990 && n <= 1010 ? 0 : n === 5 ? 1 : 2);
  for (const [sort, sign] of [
    ["labels", 1],
    ["-labels", -1],
  ]) {
    const path = at(INBOX, `/articles?show=all&sort=${sort}&labelOrder=z&labelOrder=a`);
    for (const limit of [10, 700])
      expect(numbers(await daemon.list(path, "articles", limit))).toEqual(
        all.toSorted((a, b) => sign * (rank(a) - rank(b))),
      );
  }
});

test("next and previous, and marking a subject", async () => {
  const daemon = await start();
  await daemon.mark(INBOX, 2, ["read", "tick", "label:a"]);
  await daemon.mark(INBOX, 5, ["label:b"]);
  const moves = {
    "1/next": 2,
    "1/next?unread=true": 3,
    "3/previous?unread=true": 1,
    "1/previous": undefined,
    "1/next?label=b": 5,
    "1/next?label=b&label=a": 2,
    "6/previous?label=a&unread=true": undefined,
    "3/next?sameSubject=true": 5,
    "3/previous?sameSubject=true": 1,
    "4/next?sameSubject=true": undefined,
  };
  for (const [move, expected] of Object.entries(moves)) {
    expect((await daemon.get(at(INBOX, `/articles/${move}`))).article?.number, move).toBe(expected);
  }
  expect((await daemon.cli("next", "inbox", "1", "-l", "b", "-l", "c")).stdout).toMatch(/^5 .*Re: Kilns\n$/);

  await daemon.cli("mark", "inbox", "3-4", "--subject");
  expect((await daemon.group(INBOX)).read).toBe("1-5");
  await daemon.post("/undo");
  expect((await daemon.group(INBOX)).read).toBe("2");
});
