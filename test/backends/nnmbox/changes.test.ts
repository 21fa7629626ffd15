import { appendFileSync, existsSync, readFileSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import nnmbox from "../../../backends/nnmbox/index.ts";
import { follow } from "../../support/local-stores.ts";
import { mbox, message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

const [a, b, c] = [message("a"), message("b"), message("c")];
const many = (count, headers = () => ({})) => Array.from({ length: count }, (_, n) => message(`m${n}`, headers(n)));

/** A mailbox whose clock is a little ahead, so that a rewrite has already been followed by a pause. */
function mailbox(content) {
  const file = write(join(scratch(), "mbox"), content);
  const store = follow(nnmbox, { file });
  store.pass(1000);
  return Object.assign(store, {
    file,
    append: (text) => appendFileSync(file, text),
    rewrite: (text) => write(file, text),
  });
}

describe("when another program appends", () => {
  test.each([3, 20, 50, 100, mbox(b).indexOf("Words"), -5, -1])(
    "a message cut at %d waits for the next scan",
    async (cut) => {
      const store = mailbox(mbox(a));
      await store.sync();
      store.append(mbox(b).slice(0, cut));
      expect((await store.sync()).batches).toEqual([]);
      store.append(mbox(b).slice(cut));
      const { articles, startsListing } = await store.sync();
      expect([articles.length, startsListing, await store.text(articles[0])]).toEqual([1, false, b]);
    },
  );

  test("a message that is short of its Content-Length waits, whatever it ends in", async () => {
    const body = mbox(c, c);
    const whole = mbox(message("b", { "Content-Length": body.length, body }));
    const store = mailbox(mbox(a));
    await store.sync();
    store.append(whole.slice(0, -mbox(c).length - 1));
    expect((await store.sync()).articles).toEqual([]);
    store.append(whole.slice(-mbox(c).length - 1));
    expect((await store.sync()).subjects).toEqual(["On b"]);
  });

  test("a message that seemed whole and then grows is listed again, and never given in part", async () => {
    const store = mailbox(mbox(a, b));
    const first = await store.sync();
    store.append("A second paragraph.\n\n");
    await expect(store.text(first.articles[1])).rejects.toMatchObject({ fault: "gone" });
    const second = await store.sync();
    expect(second).toMatchObject({ subjects: ["On a", "On b"], startsListing: true, endsListing: true });
    expect(await store.text(second.articles[1])).toContain("A second paragraph.");
  });

  test.each([-1, -2])("a last message that lacks its ending (%d) comes once the file lies still", async (cut) => {
    const store = mailbox(mbox(a));
    await store.sync();
    store.append(mbox(b).slice(0, cut));
    await store.sync();
    store.pass(10_000);
    expect((await store.sync()).subjects).toEqual(["On b"]);
    store.append(`\n${mbox(c)}`);
    expect(await store.sync()).toMatchObject({ subjects: ["On c"], startsListing: false });
  });

  test("at first sight such a message comes at once, unless the file is locked", async () => {
    const [free, locked] = [mailbox(mbox(a, b).trimEnd()), mailbox(mbox(a, b).trimEnd())];
    write(`${locked.file}.lock`, "");
    expect([(await free.sync()).subjects, (await locked.sync()).subjects]).toEqual([["On a", "On b"], ["On a"]]);
  });

  test.runIf(existsSync("/proc/self/io"))(
    "the file is not read again, for any group, even after a restart",
    async () => {
      const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync("/proc/self/io", "utf8"))[1]);
      const filed = (n) => ({ "X-Gnus-Newsgroup": `g${n % 10}:${n + 1} `, body: "text\n".repeat(2000) });
      const store = mailbox(mbox(...many(1000, filed)));
      for (const group of await store.names()) await store.sync(group);
      store.append(mbox(message("new", filed(1003))));
      store.restart();
      const [before, subjects] = [bytesRead(), []];
      for (const group of await store.names()) subjects.push(...(await store.sync(group)).subjects);
      expect(subjects).toEqual(["On new"]);
      expect(bytesRead() - before).toBeLessThan(statSync(store.file).size / 10);
    },
  );

  test("a watch tells of it, also after the file was replaced", async () => {
    const store = mailbox(mbox(a));
    let heard = 0;
    store.backend.watch(() => heard++);
    await store.names();
    renameSync(write(join(scratch(), "new"), mbox(b)), store.file);
    await expect.poll(() => heard).toBeGreaterThan(0);
    heard = 0;
    store.append(mbox(c));
    await expect.poll(() => heard).toBeGreaterThan(0);
  });
});

describe("when another program rewrites", () => {
  test("messages keep their keys though a mail reader has flagged them", async () => {
    const store = mailbox(mbox(a, b));
    const { keys } = await store.sync();
    const flags = {
      Status: "RO",
      "X-Status": "F",
      "X-UID": 7,
      "X-Keywords": "one\n two",
      "Content-Length": 12,
      Lines: 1,
    };
    store.rewrite(mbox(message("a", flags), message("b", flags)));
    expect(await store.sync()).toMatchObject({ keys, startsListing: true, endsListing: true });
  });

  test("a change that keeps the size and the time is noticed, and each article is found again", async () => {
    const store = mailbox(mbox(a, b));
    utimesSync(store.file, 1000, 1000);
    const { articles, keys } = await store.sync();
    utimesSync(store.rewrite(mbox(b, a)), 1000, 1000);
    expect([await store.text(articles[0]), await store.text(articles[1])]).toEqual([a, b]);
    expect(await store.sync()).toMatchObject({ keys: keys.toReversed(), endsListing: true });
  });

  test("a removed message is gone, though another has its place and the file has grown", async () => {
    const store = mailbox(mbox(a));
    const { articles } = await store.sync();
    store.rewrite(mbox(b, c));
    await expect(store.text(articles[0])).rejects.toMatchObject({ fault: "gone" });
    expect(await store.sync()).toMatchObject({ subjects: ["On b", "On c"], endsListing: true });
  });

  test("a change that an append hid is found when the article is read", async () => {
    const store = mailbox(mbox(...many(100)));
    const { articles } = await store.sync();
    store.rewrite(mbox(...many(100), a).replace("Words on m2.", "Verse on m2."));
    await store.sync();
    await expect(store.text(articles[2])).rejects.toMatchObject({ fault: "gone" });
    expect(await store.sync()).toMatchObject({ articles: { length: 101 }, endsListing: true });
  });

  test.each([
    ["the last message is half written", (store) => store.rewrite(mbox(b).slice(0, -9))],
    ["the file is locked", (store) => write(`${store.rewrite("")}.lock`, "")],
  ])("the listing does not end while %s", async (_, begin) => {
    const store = mailbox(mbox(a, b));
    const { keys } = await store.sync();
    begin(store);
    expect(await store.sync()).toMatchObject({ startsListing: true, endsListing: false });
    rmSync(`${store.rewrite(mbox(b))}.lock`, { force: true });
    expect(await store.sync()).toMatchObject({ keys: [keys[1]], endsListing: true });
  });

  test("a group that has lost its last message is listed as empty", async () => {
    const store = mailbox(mbox(message("a", { "X-Gnus-Newsgroup": "old:1 " }), b));
    await store.sync("old");
    store.rewrite(mbox(b));
    expect(await store.sync("old")).toMatchObject({ articles: [], startsListing: true, endsListing: true });
  });

  test("a listing resumes after a restart", async () => {
    const store = mailbox(mbox(a, ...many(1002)));
    await store.sync();
    store.rewrite(mbox(...many(1002)));
    expect(await store.syncOneBatch()).toMatchObject({ startsListing: true, endsListing: false, remaining: 2 });
    store.restart();
    expect(await store.sync()).toMatchObject({
      subjects: ["On m1000", "On m1001"],
      startsListing: false,
      endsListing: true,
    });
  });
});

test("exact copies are separate articles, near each other or far apart", async () => {
  const store = mailbox(mbox(a, a, ...many(4100), a));
  const first = await store.sync();
  store.append(mbox(a));
  expect(new Set([...first.keys, ...(await store.sync()).keys]).size).toBe(4104);
});

test.each([true, false])("a lost index is made again, and cursors still hold (restart: %s)", async (restart) => {
  const store = mailbox(mbox(a, b));
  await store.sync();
  rmSync(store.context.directory, { recursive: true });
  if (restart) store.restart();
  store.append(mbox(c));
  expect(await store.sync()).toMatchObject({ subjects: ["On c"], startsListing: false });
});
