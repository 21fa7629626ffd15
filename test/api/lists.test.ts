import fc from "fast-check";
import { expect, test } from "vitest";
import { at, Daemon, numbers } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";

const INBOX = "mail:inbox";

// Few values, so that every order is full of ties.
const traits = fc.record({
  from: fc.constantFrom("ada", "Bea", "Émile", "zed"),
  subject: fc.constantFrom("ash", "Bisque", "émail", "Glaze", "100%_"),
  to: fc.constantFrom("To", "Cc", "X-Other"),
  day: fc.constantFrom(null, 1, 2, 3, 4),
  lines: fc.constantFrom(1, 2, 10),
  back: fc.constantFrom(0, 0, 1, 3, 7),
  read: fc.boolean(),
  tick: fc.constantFrom(true, false, false),
  label: fc.boolean(),
});
const ARTICLES = fc.sample(traits, { seed: 7, numRuns: 45 }).map((each, index) => ({ ...each, number: index + 1 }));

const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const KEYS = {
  number: ({ number }) => number,
  date: ({ day }) => day ?? 0,
  score: () => 0,
  from: ({ from }) => plain(from),
  subject: ({ subject }) => plain(subject),
  lines: ({ lines }) => lines,
};
const SORTS = Object.keys(KEYS).flatMap((key) => [key, `-${key}`]);

const isWanted = ({ read, tick }) => !read || tick;
const SELECTIONS = {
  "": isWanted,
  "show=all": () => true,
  "show=tick": ({ tick }) => tick,
  "show=read": ({ read }) => read,
  "show=label:d%C3%A9j%C3%A0+vu": ({ label }) => label,
  "label=d%C3%A9j%C3%A0+vu": (each) => isWanted(each) && each.label,
  "show=all&mark=tick&mark=read": ({ tick, read }) => tick && read,
  "show=all&without=tick&without=read": ({ tick, read }) => !tick && !read,
  "show=all&from=EMILE": ({ from }) => from === "Émile",
  "show=all&from=3@example": ({ number }) => number % 10 === 3,
  "show=all&to=guild": ({ to }) => to !== "X-Other",
  "show=all&subject=%25_": ({ subject }) => subject === "100%_",
  "show=all&since=2024-03-02&before=2024-03-04": ({ day }) => day === 2 || day === 3,
  "show=all&before=2024-03-02T01:00:00%2B01:00": ({ day }) => day === 1,
  "show=tick&subject=a&since=2024-03-02": ({ tick, subject, day }) => tick && /a/.test(subject) && day >= 2,
};

function sorted(items, sort, keyOf = (item, by) => KEYS[by](item)) {
  const [by, sign] = sort.startsWith("-") ? [sort.slice(1), -1] : [sort, 1];
  const order = (a, b) => (a < b ? -sign : a > b ? sign : 0);
  return items.toSorted((a, b) => order(keyOf(a, by), keyOf(b, by)) || a.number - b.number);
}

async function filledDaemon() {
  const text = ({ number, from, subject, to, day, lines, back }) =>
    message(`m${number}`, {
      From: `${from} <n${number}@example.org>`,
      Subject: back ? `Re: ${subject}` : subject,
      [to]: "Guild <list@example.org>",
      Date: day && `${day} Mar 2024 00:00:00 +0000`,
      References: back && back < number ? `<m${number - back}@example.org>` : null,
      body: "line\n".repeat(lines),
    });
  const daemon = await Daemon.synced({ mail: nnml({ inbox: ARTICLES.map(text) }) });
  for (const [trait, mark] of Object.entries({ read: "read", tick: "tick", label: "label:déjà vu" }))
    await daemon.mark(INBOX, numbers(ARTICLES.filter((each) => each[trait])), [mark]);
  return daemon;
}

/** Every sort on the main selections, and one sort on each of the others. */
const QUERIES = Object.entries(SELECTIONS).flatMap(([selection, holds], index) =>
  (index < 3 ? SORTS : [SORTS[index % SORTS.length]]).map((sort) => ({
    query: `${selection}&sort=${sort}`,
    sort,
    holds,
  })),
);

test("articles come in the order and selection of a simple model, whatever the size of a page", async () => {
  const daemon = await filledDaemon();
  for (const { query, sort, holds } of QUERIES) {
    const expected = numbers(sorted(ARTICLES.filter(holds), sort));
    expect(expected.length, query).toBeGreaterThan(0);
    for (const limit of [4, expected.length])
      expect(numbers(await daemon.list(at(INBOX, `/articles?${query}`), "articles", limit)), query).toEqual(expected);
  }
});

test("threads are sorted by their first article, or their newest date, and hold what is selected", async () => {
  const daemon = await filledDaemon();
  const threads = (await daemon.threads(INBOX)).map(({ articles }) => ({
    number: Math.min(...numbers(articles)),
    members: numbers(articles).map((number) => ARTICLES[number - 1]),
  }));
  expect(threads.length).toBeGreaterThan(4);
  const keyOf = ({ number, members }, by) =>
    by === "date" ? Math.max(...members.map(KEYS.date)) : KEYS[by](ARTICLES[number - 1]);
  for (const { query, sort, holds } of QUERIES) {
    const expected = sorted(threads, sort, keyOf)
      .map(({ members }) => [
        members.length,
        members.filter(({ read }) => !read).length,
        numbers(members.filter(holds)),
      ])
      .filter(([, , shown]) => shown.length > 0);
    const found = await daemon.list(at(INBOX, `/threads?${query}`), "threads", 2);
    expect(
      found.map(({ total, unread, articles }) => [total, unread, numbers(articles)]),
      query,
    ).toEqual(expected);
  }
});

test("a cursor outlasts marks and sparse matches, and a wrong one is refused", async () => {
  const subjectOf = (index) => (index % 349 === 0 ? "needle" : "hay");
  const inbox = Array.from({ length: 1100 }, (_, index) => message(`m${index}`, { Subject: subjectOf(index) }));
  const daemon = await Daemon.synced({ mail: nnml({ inbox }) });
  const page = (query) => daemon.get(at(INBOX, `/articles?${query}`));
  const first = await page("");
  expect(first.articles).toHaveLength(100);
  await daemon.mark(INBOX, "1-101", ["read"]);
  expect(numbers((await page(`limit=2&cursor=${first.next}`)).articles)).toEqual([102, 103]);
  expect((await page("limit=999")).next).toBeNull();

  await daemon.mark(INBOX, "2-1100", ["save"]);
  const needles = await daemon.list(at(INBOX, "/articles?show=save&subject=needle&sort=-date"), "articles", 1);
  expect(numbers(needles)).toEqual([350, 699, 1048]);

  for (const query of ["cursor=x", "cursor=bnVsbA", `sort=date&cursor=${first.next}`])
    await expect(page(query)).rejects.toThrow(/400 .*cursor/);
  for (const list of ["/groups", "/topics", "/changes"])
    await expect(daemon.get(`${list}?cursor=${first.next}`)).rejects.toThrow(/400 .*cursor/);
});
