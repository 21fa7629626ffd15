import { describe, expect, test } from "vitest";
import nnimap from "../../backends/nnimap/index.ts";
import { parseOverview } from "../../formats/overview.ts";
import { backendContract } from "../backends/contract.ts";
import { startDovecot } from "../lab/dovecot.ts";
import { bytesOf, changesOf, signal } from "../support/backend.ts";
import { offering, openImap, refOf, startProxy } from "../support/imap.ts";
import { message } from "../support/messages.ts";

backendContract("nnimap against Dovecot", nnimap, async () => {
  const { options, add, expunge } = await startDovecot();
  return {
    options,
    group: "INBOX",
    add: (...names) => add("INBOX", ...names),
    remove: (name) => expunge("INBOX", name),
  };
});

async function inbox(names, settings) {
  const dovecot = await startDovecot({ settings });
  dovecot.add("INBOX", ...names);
  const proxy = await startProxy(dovecot);
  const backend = openImap(proxy);
  return { dovecot, proxy, backend, sync: (since) => changesOf(backend, "INBOX", since?.cursor) };
}

const markedIn = ({ batches }) => batches.flatMap(({ marked = [] }) => marked);

describe("syncing a folder", () => {
  test.each([
    ["QRESYNC", offering("ENABLE", "CONDSTORE", "QRESYNC"), 1, 0],
    ["CONDSTORE", offering("ENABLE", "CONDSTORE"), 1, 1],
    ["no extension", offering(), 2, 1],
  ])("with %s, it tells of new flags, expunges and arrivals", async (_, settings, marked, fullSearches) => {
    const { dovecot, proxy, sync } = await inbox(["a", "b", "c"], settings);
    const first = await sync();
    const [a, b] = first.articles;
    dovecot.flag("INBOX", "a", "\\Seen Work");
    dovecot.expunge("INBOX", "b");
    dovecot.add("INBOX", "d");
    const second = await sync(first);
    expect(second).toMatchObject({ subjects: ["On d"], gone: [b.key] });
    expect(markedIn(second)).toHaveLength(marked);
    expect(markedIn(second)[0]).toEqual({ key: a.key, marks: ["read", "label:Work"] });
    expect(proxy.count(/SEARCH ALL/)).toBe(fullSearches);
  });

  test("with nothing new, a sync is one command", async () => {
    const { proxy, sync } = await inbox(["a", "b"]);
    const first = await sync();
    proxy.commands.length = 0;
    expect((await sync(first)).batches).toEqual([]);
    expect(proxy.commands).toEqual(["EXAMINE INBOX"]);
  });

  test("the last old message, which a server gives for a range beyond it, is not new", async () => {
    const { dovecot, proxy, sync } = await inbox(["a"]);
    const first = await sync();
    dovecot.add("INBOX", "fleeting");
    dovecot.expunge("INBOX", "fleeting");
    expect(await sync(first)).toMatchObject({ articles: [], gone: [] });
    expect(proxy.commands).toContain("UID SEARCH UID 2:*");
  });

  test("sparse UIDs near 2^32 are the articles' numbers, and cost a few commands", async () => {
    const { dovecot, proxy, backend, sync } = await inbox(["a", "b"]);
    dovecot.doveadm("mailbox update", ["--min-next-uid", "4294967000", "INBOX"]);
    dovecot.add("INBOX", "c");
    const first = await sync();
    expect(first.articles.map(({ number }) => number)).toEqual([1, 2, 4_294_967_000]);
    expect(String(await bytesOf(backend, "INBOX", first.articles[2]))).toContain("Words on c");
    dovecot.expunge("INBOX", "b");
    expect((await sync(first)).gone).toEqual([first.articles[1].key]);
    expect(proxy.count(/^UID/)).toBeLessThan(8);
  });

  test("a new UIDVALIDITY starts a listing, and no old UID is used again", async () => {
    const { dovecot, backend, sync } = await inbox(["a", "b", "c"]);
    const first = await sync();
    const old = refOf(first.articles[1]);
    dovecot.expunge("INBOX", "a");
    dovecot.renumber("INBOX");
    await expect(backend.article("INBOX", old, signal)).rejects.toThrow(/renumbered/);
    await expect(backend.writer.remove("INBOX", [old], signal)).rejects.toThrow(/renumbered/);
    expect(await backend.setMarks("INBOX", [{ article: old, add: ["read"], remove: [] }], signal)).toEqual([]);
    expect(dovecot.flags("INBOX")).toEqual(["", ""]);

    const { batches, subjects } = await sync(first);
    expect([batches[0], subjects]).toMatchObject([{ startsListing: true, renumbered: true }, ["On b", "On c"]]);
    const resumed = await sync(batches[0]);
    expect([resumed.subjects, resumed.batches.at(-1).endsListing]).toEqual([subjects, true]);
  });

  test("a message that another client expunges during the fetch does not stop the folder or shift marks", async () => {
    const { dovecot, proxy, backend, sync } = await inbox(["a", "b", "c", "d"]);
    proxy.onCommand = (command) => (/HEADER/.test(command) ? dovecot.expunge("INBOX", "a") : undefined);
    const first = await sync();
    expect([first.subjects.slice(-3), first.problems]).toEqual([["On b", "On c", "On d"], []]);
    const [b, c] = first.articles.slice(-3).map(refOf);
    proxy.onCommand = (command) => (/STORE/.test(command) ? dovecot.expunge("INBOX", "b") : undefined);
    await backend.setMarks(
      "INBOX",
      [b, c].map((article) => ({ article, add: ["tick"], remove: [] })),
      signal,
    );
    expect(dovecot.flags("INBOX")).toEqual(["\\Flagged", ""]);
    await expect(backend.article("INBOX", b, signal)).rejects.toMatchObject({ fault: "gone" });
  });

  test("a message that another client moves during the fetch is told of once, where it went", async () => {
    const { dovecot, proxy, backend, sync } = await inbox(["a", "b"]);
    dovecot.add("Kept", "k");
    const move = () => void dovecot.doveadm("move", ["Kept", "mailbox", "INBOX", "subject", "On a"]);
    proxy.onCommand = (command) => (/HEADER/.test(command) ? move() : undefined);
    const first = await sync();
    proxy.onCommand = () => undefined;
    const { gone } = await sync(first);
    const left = first.articles.filter(({ key }) => !gone.includes(key)).map(({ overview }) => overview.subject);
    expect([left, first.problems, (await changesOf(backend, "Kept")).subjects]).toEqual([
      ["On b"],
      [],
      ["On k", "On a"],
    ]);
  });

  test("a message that cannot be fetched yet is tried again, and one that never can costs only itself", async () => {
    const { proxy, backend, sync } = await inbox(["a", "b", "c"]);
    proxy.onCommand = (command) => (/^UID FETCH (1:[23]|2)\b/.test(command) ? { reply: "NO Not yet" } : undefined);
    const first = await sync();
    expect(first).toMatchObject({ subjects: ["On a", "On c"], problems: [expect.stringContaining("UID 2")] });

    let blanks = 2;
    proxy.onCommand = (command) => (/BODY/.test(command) && blanks-- > 0 ? { reply: "OK Nothing" } : undefined);
    const second = await sync(first);
    expect(second).toMatchObject({ subjects: ["On b"], gone: [], problems: [] });
    blanks = 2;
    expect(String(await bytesOf(backend, "INBOX", second.articles[0]))).toContain("Words on b");
  });

  test("fetching headers and bodies sets no flag", async () => {
    const { dovecot, backend, sync } = await inbox(["a", "b", "c"]);
    const { articles } = await sync();
    dovecot.expunge("INBOX", "c");
    await bytesOf(backend, "INBOX", articles[0]);
    const fetched = [];
    for await (const { raw, error } of backend.articles("INBOX", articles.map(refOf), signal))
      fetched.push(error?.fault ?? String(raw).replaceAll("\r", ""));
    expect(fetched).toEqual([message("a"), message("b"), "gone"]);
    expect(dovecot.flags("INBOX")).toEqual(["", ""]);
  });

  test("overviews are those of the whole messages, also without a Message-ID, a date or any header", async () => {
    const { dovecot, sync } = await inbox([]);
    const messages = [
      message("a", {
        Subject: "=?utf-8?q?Caf=C3=A9?=",
        References: "<x@example.org>\n <y@example.org>",
        Cc: "Zoë <z@example.org>",
      }),
      message("b", { "Message-ID": null }),
      message("c", { Date: null, Received: "by example.org; Tue, 05 Mar 2024 09:00:00 +0000" }),
      "No header at all.\n",
    ];
    dovecot.deliver("INBOX", ...messages);
    const sizeless = (overview) => ({ ...overview, lines: 0, bytes: 0, chars: 0 });
    expect((await sync()).articles.map(({ overview }) => sizeless(overview))).toEqual(
      messages.map((text) => sizeless(parseOverview(Buffer.from(text)))),
    );
  });
});

test("folders show with their own names and roles, and containers are left out", async () => {
  const settings = `namespace inbox {
  separator = /
  mailbox Outgoing {
    special_use = \\Sent
    auto = create
  }
}`;
  const dovecot = await startDovecot({ settings });
  const names = ["Archiv/Reçus & 台北", 'say "hi"'];
  for (const name of names) dovecot.add(name, "a");
  const backend = openImap(dovecot, { subscribe: ["*", "!say*"] });
  expect(await backend.groups(signal)).toEqual([
    { name: "INBOX", role: "inbox", subscribe: true },
    { name: "Outgoing", role: "sent", subscribe: true },
    { name: names[0], subscribe: true },
    { name: names[1], subscribe: false },
  ]);
  for (const name of names) expect((await changesOf(backend, name)).subjects).toEqual(["On a"]);
});

test.each([".", "/"])(
  "with %j between the parts of its name, a folder is read, and its container left out",
  async (separator) => {
    const dovecot = await startDovecot({ settings: `namespace inbox {\n  separator = ${separator}\n}` });
    const name = ["Listes", "Été", "2024"].join(separator);
    dovecot.add(name, "a");
    const backend = openImap(dovecot);
    expect((await backend.groups(signal)).map((group) => group.name)).toEqual(["INBOX", name]);
    expect((await changesOf(backend, name)).subjects).toEqual(["On a"]);
  },
);
