import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import nnbabyl from "../../../backends/nnbabyl/index.ts";
import nnmbox from "../../../backends/nnmbox/index.ts";
import { signal } from "../../support/backend.ts";
import { follow, incoming, input, refOf } from "../../support/local-stores.ts";
import { babyl, mbox, message } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

vi.mock("node:fs", { spy: true });
const actual = await vi.importActual("node:fs");
afterEach(() => vi.resetAllMocks());

const [a, b, c] = ["a", "b", "c"].map((name) => message(name));
const full = () => Object.assign(new Error("no space"), { code: "ENOSPC" });
const isOpenOn = (descriptor, file) =>
  typeof descriptor === "number" && fs.fstatSync(descriptor).ino === fs.statSync(file).ino;

describe.each([
  { name: "nnmbox", type: nnmbox, print: mbox, sample: "mbox" },
  { name: "nnbabyl", type: nnbabyl, print: babyl, sample: "babyl" },
])("$name", ({ name, type, print, sample }) => {
  const entry = (text) => print(text).slice(print().length);

  function mailbox(content, more = {}) {
    const file = write(join(scratch(), "mail"), content);
    const store = follow(type, { file, ...more });
    store.pass(1000);
    return Object.assign(store, {
      file,
      content: () => fs.readFileSync(file, "utf8"),
      files: () => fs.readdirSync(dirname(file)),
      accept: (...texts) =>
        store.backend.writer.accept(
          "inbox",
          texts.map((text) => incoming(text)),
          signal,
        ),
      remove: (article, group = "inbox") => store.backend.writer.remove(group, [refOf(article)], signal),
    });
  }

  /** Has the next append write only some of its bytes and then fail. In a crash, nothing cleans up after it. */
  function cutAppend(store, keep, isCrash) {
    vi.mocked(fs.writeFileSync).mockImplementation((target, bytes, options) => {
      if (!isOpenOn(target, store.file)) return actual.writeFileSync(target, bytes, options);
      actual.writeFileSync(target, bytes.subarray(0, keep(bytes)));
      vi.resetAllMocks();
      if (isCrash) vi.mocked(fs.realpathSync).mockImplementationOnce(() => JSON.parse("crash"));
      throw full();
    });
  }

  test("a removal keeps the mode, a link to the file, and every other byte", async () => {
    const store = mailbox(print(a, b, c));
    const real = join(scratch(), "real");
    fs.renameSync(store.file, real);
    fs.symlinkSync(real, store.file);
    fs.chmodSync(real, 0o640);
    const { articles } = await store.sync();
    await store.remove(articles[1]);
    expect([fs.readFileSync(real, "utf8"), fs.statSync(real).mode & 0o777]).toEqual([print(a, c), 0o640]);
    await store.remove(articles[0]);
    expect([store.content(), store.files()]).toEqual([print(c), ["mail"]]);
  });

  test("a twin without a number keeps its key, and is not removed in the other's stead", async () => {
    const store = mailbox(print(a, a));
    const { articles, keys } = await store.sync();
    await store.remove(articles[0]);
    store.restart();
    await store.remove(articles[0]);
    expect((await store.sync()).keys).toEqual([keys[1]]);
  });

  test.each([true, false])("a number is not used again (active file: %s)", async (hasActive) => {
    const store = mailbox("", hasActive ? { activeFile: join(scratch(), "active") } : {});
    await store.accept(a, b);
    await store.remove((await store.sync()).articles[1]);
    fs.rmSync(store.context.directory, { recursive: true });
    store.restart();
    await store.accept(c);
    expect((await store.sync()).numbers).toEqual([1, 3]);
  });

  test("a crosspost stays in its other group when it is removed or replaced in one", async () => {
    const content = fs.readFileSync(input(`stores/${name}/${sample}`), "utf8");
    const [removed, replaced] = [mailbox(content), mailbox(content)];
    const crosspost = (await removed.sync()).articles[4];
    await removed.remove(crosspost);
    expect(removed.content()).toBe(content.replace(/X-Gnus-Newsgroup: inbox:5 .*\n/, ""));
    await replaced.backend.writer.replace("inbox", refOf(crosspost), incoming(a), signal);
    expect((await replaced.sync()).articles[4]).toMatchObject({ number: 5, overview: { subject: "On a" } });
    expect((await replaced.sync("lists.kiln")).subjects[0]).toBe("Kiln shelves for sale");
  });

  test("numbers rise through the file when messages that had none are replaced or renamed", async () => {
    const store = mailbox(print(a, b));
    await store.accept(c);
    await store.backend.writer.replace(
      "inbox",
      refOf((await store.sync()).articles[0]),
      incoming(message("z")),
      signal,
    );
    await store.backend.writer.renameGroup("inbox", "old", signal);
    expect(await store.sync("old")).toMatchObject({ subjects: ["On b", "On c", "On z"], numbers: [1, 3, 4] });
  });

  test("mail that another program appends during a rewrite is kept", async () => {
    const store = mailbox(print(a, b));
    const { articles } = await store.sync();
    vi.mocked(fs.fchmodSync).mockImplementationOnce(() => fs.appendFileSync(store.file, entry(c)));
    await store.remove(articles[0]);
    expect(store.content()).toBe(print(b, c));
  });

  test("a full disk is a clear error, and leaves the file as it was", async () => {
    const store = mailbox(print(a));
    const { articles } = await store.sync();
    cutAppend(store, () => 100, false);
    await expect(store.accept(b)).rejects.toThrow(`${store.file}: the disk is full`);
    vi.mocked(fs.fsyncSync).mockImplementationOnce(() => {
      throw full();
    });
    await expect(store.remove(articles[0])).rejects.toThrow("the disk is full");
    expect([store.content(), store.files()]).toEqual([print(a), ["mail"]]);
  });

  describe.each([
    ["in its first line", () => 3],
    ["in a head", () => 120],
    ["between paragraphs", (bytes) => bytes.indexOf("Second")],
    ["before its last byte", (bytes) => bytes.length - 1],
  ])("an append that a crash cut %s", (_, keep) => {
    test.each([
      ["alone", "", [a]],
      ["though another program has appended since", entry(c), [a, c]],
    ])("is taken back %s", async (_title, later, left) => {
      const store = mailbox(print(a));
      cutAppend(store, keep, true);
      await expect(store.accept(message("b", { body: "First\n\nSecond\n" }))).rejects.toThrow();
      expect(store.content()).not.toBe(print(a));
      fs.appendFileSync(store.file, later);
      store.restart();
      expect((await store.sync()).articles).toHaveLength(left.length);
      expect([store.content(), store.files()]).toEqual([print(...left), ["mail"]]);
    });
  });

  test.each([
    ["half written", print(a, b).slice(0, -9)],
    ["foreign", "Buy clay.\n"],
  ])("a file that is %s is left untouched, with an error that names it", async (_, content) => {
    const store = mailbox(content);
    store.pass(60_000);
    await expect(store.accept(c)).rejects.toThrow(store.file);
    await expect(store.backend.writer.deleteGroup("inbox", signal)).rejects.toThrow(store.file);
    expect([store.content(), store.files()]).toEqual([content, ["mail"]]);
  });

  test("nothing is written while another program holds the lock, nor to an active file that is none", async () => {
    const activeFile = write(join(scratch(), "active"), "Buy clay.\n");
    const store = mailbox(print(a), { activeFile });
    await expect(store.accept(b)).rejects.toThrow(activeFile);
    write(activeFile, "");
    write(`${store.file}.lock`, "");
    await expect(store.backend.writer.accept("inbox", [incoming(b)], AbortSignal.timeout(200))).rejects.toThrow();
    expect(store.content()).toBe(print(a));
  });

  test("many articles are read in one call, and one that has gone is an error of its own", async () => {
    const store = mailbox(print(a, b, c));
    const { articles } = await store.sync();
    await store.remove(articles[2]);
    store.calls.length = 0;
    const fetched = [];
    for await (const one of store.backend.articles("inbox", articles.map(refOf), signal)) fetched.push(one);
    expect(fetched.map(({ raw, error }) => error?.fault ?? Buffer.from(raw).toString())).toEqual([a, b, "gone"]);
    expect(store.calls.filter((call) => call === "readLocated")).toHaveLength(1);
  });
});
