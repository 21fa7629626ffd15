import fc from "fast-check";
import { expect, test } from "vitest";
import { contains, fromNumbers, numbersOf, parseRange, printRange } from "../../formats/ranges.ts";
import { at, Daemon, numbers } from "../support/daemon.ts";
import { newsServer } from "../support/news-server.ts";
import { scratch, write } from "../support/scratch.ts";
import { id, nameOf, onRequest, summary, virtual } from "./setup.ts";

const SEED = Number(process.env.SEED ?? 2024);
const STEPS = 160;
const MARKS = ["read", "tick", "label:x"];
const GROUPS = ["news:a", "news:b", "v:all"];
const group = fc.constantFrom(...GROUPS);
const command = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.record({ verb: fc.constant("arrive"), to: fc.constantFrom("a", "b", "a,b"), pick: fc.nat() }),
  },
  { weight: 1, arbitrary: fc.record({ verb: fc.constant("cancel"), pick: fc.nat(), forget: fc.boolean() }) },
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
const restart = fc.record({ verb: fc.constant("restart"), signal: fc.constantFrom("SIGTERM", "SIGKILL") });
const stepOrRestart = fc.oneof({ weight: 25, arbitrary: command }, { weight: 1, arbitrary: restart });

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

/**
 * A client that knows only what the socket tells it, and asks for an overview or a count only when a change names it.
 * It listens while `catchUp` runs, so it misses all else and must be told of it when it connects again.
 */
function follower(daemon) {
  const groups = new Map();
  let seen = 0;
  async function apply({ seq, type, group: name, articles = "", add = [], remove = [] }) {
    expect(seq).toBe(++seen);
    const { rows } = groups.get(name) ?? { rows: new Map() };
    const { total, unread } = await daemon.group(name);
    groups.set(name, { rows, total, unread });
    for (const number of numbersOf(parseRange(articles))) {
      const row = rows.get(number);
      if (type === "removed") rows.delete(number);
      else if (type === "marks" && row)
        row.marks = [...new Set([...row.marks, ...add])].filter((mark) => !remove.includes(mark)).sort();
    }
    if (type === "removed" || type === "marks" || articles === "") return;
    for (const row of await daemon.articles(name, `show=all&hidden=true&articles=${articles}`))
      rows.set(row.number, row);
  }
  return {
    async catchUp() {
      const frames = await daemon.events(seen);
      const { seq } = await daemon.get("/status");
      await expect.poll(() => frames.findLast((frame) => frame.seq)?.seq ?? seen, { interval: 1 }).toBe(seq);
      for (const change of frames.filter((frame) => frame.seq)) await apply(change);
    },
    async expectToKnow(name) {
      const [{ rows, ...counts }, state] = [groups.get(name), await daemon.group(name)];
      // Bodies come and go without a change in the log.
      const logged = (list) => list.map((row) => ({ ...row, offline: undefined })).sort((a, b) => a.number - b.number);
      expect(logged([...rows.values()])).toEqual(logged(await daemon.articles(name)));
      expect(state).toMatchObject(counts);
    },
  };
}

async function expectAgreement(daemon, model, name) {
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
}

test(
  "rows, counts, ranges, threads and a client on the socket agree after any marks, arrivals, removals and restarts",
  { timeout: 240_000 },
  async () => {
    const news = await newsServer();
    for (const name of "ab") news.group(name);
    const daemon = await Daemon.synced({ news: onRequest(news.config), v: virtual({ all: "." }) }, { prefetch: 0 });
    // One hears of each step at once. The other is mostly away, and hears of changes that have long been overtaken.
    const [model, eager, seldom] = [new Model(), follower(daemon), follower(daemon)];
    const verbs = {
      async arrive({ to, pick }) {
        const name = `n${model.posted.length}`;
        news.post(to, name, { References: id(`n${pick % 60}`) });
        model.arrive(name, to);
        await daemon.sync();
      },
      async cancel({ pick, forget }) {
        const { post } = model.rows("v:all")[pick % model.rows("v:all").length] ?? {};
        if (!post) return;
        // A tick keeps an article that its server has dropped, unless the user drops it too.
        for (const [name, copy] of Object.entries(post.copies))
          if (forget || copy.has("tick"))
            await daemon.post(at(name, "/forget"), { articles: String(post.places[name]) });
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
      async restart({ signal }) {
        await daemon.restart(signal);
      },
    };
    const steps = fc.sample(stepOrRestart, { seed: SEED, numRuns: STEPS, unbiased: true });
    for (const [index, step] of steps.entries()) {
      await verbs[step.verb](step);
      for (const name of GROUPS) await expectAgreement(daemon, model, name);
      for (const client of (steps.length - 1 - index) % 20 === 0 ? [eager, seldom] : [eager]) {
        await client.catchUp();
        for (const name of GROUPS) await client.expectToKnow(name);
      }
    }
    expect(new Set(steps.map(({ verb }) => verb))).toEqual(new Set(Object.keys(verbs)));
    expect(model.rows("v:all").length).toBeGreaterThan(10);
  },
);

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
  const client = follower(daemon);
  await client.catchUp();
  await daemon.mark("s:g", 1, ["tick"]);
  await daemon.sync();
  expect(await summary(daemon, "s:g")).toEqual(["1 a tick", "2 b"]);
  await client.catchUp();
  await client.expectToKnow("s:g");
});
