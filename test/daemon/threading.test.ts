import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Daemon } from "../support/daemon.ts";
import { input } from "../support/local-stores.ts";
import { message, nnml, rss } from "../support/messages.ts";
import { write } from "../support/scratch.ts";
import { day, id, liveFeed, mboxOf, onRequest } from "./setup.ts";

const post = (name, Subject, days, ...ancestors) =>
  message(name, { Subject, Date: day(days), References: ancestors.map(id).join(" ") || null });

/** A group's threads, whatever the numbers: each as in `"a b<a"`, where b is a reply to a. */
async function shapes(daemon, group) {
  const threads = await daemon.threads(group);
  const shape = ({ articles, total, id: thread }) => {
    expect(articles.map((article) => article.thread)).toEqual(Array(total).fill(thread));
    const names = new Map(articles.map(({ number, messageId }) => [number, /\w+/.exec(messageId)[0]]));
    const lines = articles.map(({ number, parent }) =>
      (parent ? [number, parent] : [number]).map((each) => names.get(each)).join("<"),
    );
    return lines.sort().join(" ");
  };
  return threads.map(shape).sort();
}

test("threading finds all that Gnus finds, and only the intended more", async () => {
  const daemon = await Daemon.synced({ m: { backend: "nnmbox", file: input("thread/articles.mbox") } });
  const gnus = JSON.parse(readFileSync(input("thread/expected.json"), "utf8"));
  const articles = await daemon.articles("m:inbox");
  const keys = Object.keys(gnus);
  expect(articles).toHaveLength(keys.length);
  const ours = Object.fromEntries(keys.map((key, index) => [key, articles[index]]));
  const short = (key) => /[\w-]+/.exec(key)[0];
  const more = [];
  for (const [key, { parent, root }] of Object.entries(gnus)) {
    expect(ours[key].thread, key).toBe(ours[root].thread);
    if (parent) expect(ours[key].parent, key).toBe(ours[parent].number);
    else if (ours[key].parent) more.push(`${short(key)} under ${short(keys[ours[key].parent - 1])}`);
    const first = keys.find((other) => ours[other].thread === ours[key].thread);
    if (root === key && !ours[key].parent && gnus[first].root !== key) more.push(`${short(key)} with ${short(first)}`);
  }
  expect(more).toEqual([
    "gap3 under gap1",
    "gap4 under gap1",
    "sib3 with sib1",
    "irt5 under irt1",
    ...[1, 2, 3, 4, 6, 7].map((each) => `n${each} with g1`),
    "junk under chain2",
    "cut under chain1",
  ]);
});

test("any order of arrival gives the same threads", async () => {
  const article = fc.record({
    subject: fc.constantFrom("Glaze", "Re: Glaze", "Kiln", "Clay", "Wheel", ""),
    days: fc.nat(300),
    back: fc.nat(5),
    cited: fc.nat(3),
    lost: fc.nat(5).map((roll) => roll === 0),
  });
  const orders = fc
    .sample(fc.array(article, { minLength: 24, maxLength: 24 }), { seed: 7, numRuns: 8 })
    .map((plan, seed) => {
      const ancestors = (at) =>
        plan[at].back > 0 && plan[at].back <= at ? [...ancestors(at - plan[at].back), `n${at - plan[at].back}`] : [];
      const texts = plan.flatMap(({ subject, days, cited, lost }, at) =>
        lost ? [] : post(`n${at}`, subject, days, ...(cited ? ancestors(at).slice(-cited) : [])),
      );
      const shuffled = fc.sample(fc.shuffledSubarray(texts, { minLength: texts.length }), { seed, numRuns: 2 });
      return [texts, texts.toReversed(), ...shuffled];
    });
  const groups = orders.flatMap((each, plan) => each.map((texts, order) => [`g${plan}x${order}`, texts]));
  const daemon = await Daemon.synced({ m: onRequest(nnml(Object.fromEntries(groups))) });
  for (const [name] of groups) {
    expect(await shapes(daemon, `m:${name}`), name).toEqual(await shapes(daemon, `m:${name.replace(/\d$/, "0")}`));
  }
});

test("replies follow a parent that comes late, is edited or goes", async () => {
  const mail = onRequest(nnml({ g: [post("other", "Kiln", 0), post("c", "Re: Kiln", 2, "a", "b")] }));
  const daemon = await Daemon.synced({ mail });
  const after = async (number, text) => {
    const file = join(mail.directory, `g/${number}`);
    rmSync(file, { force: true });
    if (text) write(file, text);
    await daemon.sync();
    return shapes(daemon, "mail:g");
  };
  expect(await shapes(daemon, "mail:g")).toEqual(["c other"]);
  expect(await after(3, post("a", "Glaze", 0))).toEqual(["a c<a", "other"]);
  expect(await after(4, post("b", "Re: Glaze", 1, "a"))).toEqual(["a b<a c<b", "other"]);
  expect(await after(1, post("other", "Kiln", 0, "c"))).toEqual(["a b<a c<b other<c"]);
  expect(await after(1, post("other", "Kiln", 0))).toEqual(["a b<a c<b", "other"]);
  expect(await after(4, null)).toEqual(["a c<a", "other"]);
  expect(await after(3, null)).toEqual(["c other"]);
});

test("a loop is cut once, a deep thread is whole, and the first under an id gets its replies", async () => {
  const loop = [post("a", "1", 0, "c"), post("b", "2", 0, "a"), post("c", "3", 0, "b"), post("self", "4", 0, "self")];
  const deep = Array.from({ length: 3000 }, (_, at) => post(`n${at}`, "Deep", 0, `n${at + 1}`));
  const twins = "uvwxyz".split("").map((subject) => post("twin", subject, 0));
  const daemon = await Daemon.synced({
    loop: mboxOf(...loop),
    deep: mboxOf(...deep),
    twins: mboxOf(...twins, post("r", "r", 0, "twin")),
  });
  expect(await shapes(daemon, "loop:inbox")).toEqual(["a<c b<a c", "self"]);
  const [thread, ...others] = await daemon.threads("deep:inbox");
  expect([thread.total, thread.articles[0].number, thread.articles.at(-1).parent, others]).toEqual([3000, 3000, 2, []]);
  expect((await daemon.articles("twins:inbox")).at(-1).parent).toBe(1);
});

test("subjects gather within 60 days, but never empty ones or those of feed entries", async () => {
  const feed = await liveFeed(rss("one", "two").replaceAll(/On \w+/g, "Kiln"));
  const mail = mboxOf(
    post("a", "Kiln", 0),
    post("b", "AW: [pots]  KILN", 60),
    post("c", "Kiln", 121),
    post("d", "", 0),
    post("e", "Re:", 0),
  );
  const v = { backend: "nnvirtual", groups: { all: "." } };
  const daemon = await Daemon.synced({ mail, web: feed.config, v });
  expect(await shapes(daemon, "mail:inbox")).toEqual(["a b", "c", "d", "e"]);
  expect(await daemon.threads("web:kiln")).toHaveLength(2);
  expect(await daemon.threads("v:all")).toHaveLength(6);
});
