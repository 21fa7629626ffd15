import fc from "fast-check";
import { expect, test } from "vitest";
import { contains, fromNumbers, numbersOf, parseRange, printRange } from "../../formats/ranges.ts";
import { at, Daemon, numbers } from "../support/daemon.ts";
import { newsServer } from "../support/news-server.ts";
import { scratch, write } from "../support/scratch.ts";
import { id, nameOf, onRequest, summary, virtual } from "./setup.ts";

const MARKS = ["read", "tick", "label:x"];
const GROUPS = ["news:a", "news:b", "v:all"];
const group = fc.constantFrom(...GROUPS);
const command = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({ verb: fc.constant("arrive"), to: fc.constantFrom("a", "b", "a,b"), pick: fc.nat() }),
  },
  { weight: 1, arbitrary: fc.record({ verb: fc.constant("cancel"), pick: fc.nat() }) },
  { weight: 2, arbitrary: fc.record({ verb: fc.constant("undo") }) },
  {
    weight: 5,
    arbitrary: fc.record({
      verb: fc.constant("mark"),
      group,
      mark: fc.constantFrom("read", ...MARKS),
      add: fc.boolean(),
      pick: fc.nat(),
      length: fc.nat(8),
    }),
  },
);

/** What the groups should hold. A message has a copy in each of its groups, and each copy has its own marks. */
class Model {
  posted = [];
  history = [];
  high = { "news:a": 0, "news:b": 0, "v:all": 0 };

  rows(name) {
    return this.posted
      .filter(({ places, cancelled }) => places[name] && !cancelled)
      .map((post) => {
        const copies = name === "v:all" ? Object.values(post.copies) : [post.copies[name]];
        return {
          post,
          copies,
          number: post.places[name],
          marks: [...new Set(copies.flatMap((copy) => [...copy]))].sort(),
        };
      });
  }

  arrive(name, to) {
    const real = to.split(",").map((each) => `news:${each}`);
    const places = Object.fromEntries([...real, "v:all"].map((each) => [each, ++this.high[each]]));
    this.posted.push({ name, places, copies: Object.fromEntries(real.map((each) => [each, new Set()])) });
  }

  mark(name, [low, high], mark, add) {
    const rows = this.rows(name).filter(({ number }) => number >= low && number <= high);
    const reached = rows.flatMap(({ post, copies }) => (mark === "read" ? Object.values(post.copies) : copies));
    const changed = reached.filter((copy) => copy.has(mark) !== add);
    const set = (on) => changed.forEach((copy) => (on ? copy.add(mark) : copy.delete(mark)));
    set(add);
    return () => set(!add);
  }
}

/** A client that reads a row only when the socket says that it came or changed. */
async function follower(daemon) {
  const frames = await daemon.events(0);
  const held = new Map();
  let seen = 0;
  return async (name, rows) => {
    const { seq } = await daemon.get("/status");
    await expect.poll(() => frames.findLast((frame) => frame.seq)?.seq, { interval: 1 }).toBe(seq);
    for (const change of frames.filter((frame) => frame.seq > seen)) {
      expect(change.seq).toBe(++seen);
      for (const number of numbersOf(parseRange(change.articles ?? ""))) {
        const key = `${change.group} ${number}`;
        const row = held.get(key);
        if (change.type === "removed") held.delete(key);
        else if (change.type !== "marks") held.set(key, { group: change.group, number, stale: true });
        else if (row?.marks)
          row.marks = [...new Set([...row.marks, ...(change.add ?? [])])]
            .filter((mark) => !change.remove?.includes(mark))
            .sort();
      }
    }
    for (const row of rows)
      if (held.get(`${name} ${row.number}`)?.stale) held.set(`${name} ${row.number}`, structuredClone(row));
    return [...held.values()].filter((row) => row.group === name).sort((a, b) => a.number - b.number);
  };
}

async function expectAgreement(daemon, model, view, name) {
  const expected = model.rows(name);
  const having = (mark) => numbers(expected.filter(({ marks }) => marks.includes(mark)));
  const [rows, threads, state] = await Promise.all([
    daemon.articles(name),
    daemon.threads(name, "show=unread"),
    daemon.group(name),
  ]);
  expect(rows.map((row) => [row.number, nameOf(row), row.marks])).toEqual(
    expected.map(({ number, post, marks }) => [number, post.name, marks]),
  );
  expect([state.total, state.unread]).toEqual([expected.length, expected.length - having("read").length]);
  expect(numbers(rows).filter((number) => contains(parseRange(state.read), number))).toEqual(having("read"));
  for (const mark of MARKS.slice(1)) expect(state.marks[mark] ?? "").toBe(printRange(fromNumbers(having(mark))));
  const wanted = expected.filter(({ marks }) => !marks.includes("read") || marks.includes("tick"));
  expect(numbers(threads.flatMap(({ articles }) => articles)).sort((a, b) => a - b)).toEqual(numbers(wanted));
  // Bodies come and go without a change in the log.
  const logged = (list) => list.map((row) => ({ ...row, offline: undefined }));
  expect(logged(await view(name, rows))).toEqual(logged(rows));
}

test("rows, counts, ranges, threads and a client on the socket agree after any marks, arrivals and removals", async () => {
  const news = await newsServer();
  for (const name of "ab") news.group(name);
  const daemon = await Daemon.synced({ news: onRequest(news.config), v: virtual({ all: "." }) }, { prefetch: 0 });
  const [model, view] = [new Model(), await follower(daemon)];
  const verbs = {
    async arrive({ to, pick }) {
      const name = `n${model.posted.length}`;
      news.post(to, name, { References: id(`n${pick % 60}`) });
      model.arrive(name, to);
      await daemon.sync();
    },
    async cancel({ pick }) {
      const { post } = model.rows("v:all")[pick % model.rows("v:all").length] ?? {};
      if (!post) return;
      await daemon.post(at("news:a", "/forget"), { articles: String(post.places["news:a"] ?? "") });
      news.cancel(post.name);
      post.cancelled = true;
      await daemon.sync();
    },
    async mark({ group: name, mark, add, pick, length }) {
      const low = 1 + (pick % (model.high[name] + 1));
      const before = await daemon.get("/status");
      const { seq } = await daemon.mark(name, `${low}-${low + length}`, add ? [mark] : [], add ? [] : [mark]);
      const undo = model.mark(name, [low, low + length], mark, add);
      if (seq > before.seq) model.history.push(undo);
    },
    async undo() {
      if (model.history.length === 0) return;
      await daemon.post("/undo");
      model.history.pop()();
    },
  };
  for (const step of fc.sample(command, { seed: 2024, numRuns: 160, unbiased: true })) {
    await verbs[step.verb](step);
    for (const name of GROUPS) await expectAgreement(daemon, model, view, name);
  }
  expect(model.rows("v:all").length).toBeGreaterThan(10);
});

test("an article that changes its key within one batch is not told as removed", async () => {
  const backend = write(
    `${scratch()}/shifting.mjs`,
    `export default { remote: false, options: ({ z }) => z.object({}), open: (_, { parseOverview }) => ({
      groups: async () => [{ name: "g" }],
      async *changes(group, cursor) {
        const overview = (name) => parseOverview(Buffer.from("Subject: " + name + "\\n\\n"));
        yield { cursor: "1", articles: (cursor ? ["b", "a"] : ["a"]).map((name, line) => ({ key: "line " + line, overview: overview(name) })) };
      },
      close: async () => {},
    }) };`,
  );
  const daemon = await Daemon.synced({ s: onRequest({ backend }) });
  const view = await follower(daemon);
  await daemon.mark("s:g", 1, ["tick"]);
  await daemon.sync();
  expect(await summary(daemon, "s:g")).toEqual(["1 a tick", "2 b"]);
  const rows = await daemon.articles("s:g");
  expect(await view("s:g", rows)).toEqual(rows);
});
