import fc from "fast-check";
import { expect, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { queryLike } from "../../support/queries.ts";
import { day, mboxOf, nameOf, virtual } from "../setup.ts";
import { found, route } from "./setup.ts";

test("queries, sorts, snippets and the command, on a few articles", async () => {
  const daemon = await Daemon.synced({
    mail: nnml({
      talk: [
        message("a", { Date: day(3), body: "Fire the kiln slowly, with céladon and many other words.\n" }),
        message("b", { Date: day(1), From: "Zoë <zoe@example.org>", Cc: "bo@example.org", body: "kiln kiln kiln\n" }),
        message("c", { Date: null, "Content-Type": "text/html", body: "<p>1 &lt; 2 <i>釉薬の</i>質問 kiln</p>" }),
      ],
      "lists.clay": [message("d", { Date: day(2) })],
    }),
    all: virtual({ mix: "talk" }),
  });
  await daemon.mark("mail:talk", 2, ["tick", "label:it's due", "read"]);
  await daemon.call("PUT", at("mail:talk", "/articles/2/score"), { score: 20 });
  // oxfmt-ignore
  const answers = {
    kiln: "a b c", CELADON: "a", '"kiln slowly"': "a", '"slowly kiln"': "", "cel*": "a", cel: "", の質: "c", 薬釉: "", "++": "",
    "from:zoe": "b", "to:bo@example.org": "b", "subject:kiln": "", "body:(zoe or slowly)": "a", "-kiln": "d",
    "slowly or mark:tick": "a b", "not (slowly or from:zoe)": "d c", "id:b@example.org": "b", "id:example.org": "",
    "group:mail:talk": "a b c", "group:lists.*": "d", "group:mail:*": "a d b c", "group:all:mix": "a b c", "group:none": "",
    "mark:unread": "a d c", 'label:"it\'s due"': "b", "label:it": "", "score:>10": "b", "score:<=0 kiln": "a c",
    "since:2024-01-03": "a d", "before:2024-01-03": "b",
    [`${"(zoe or -(x ".repeat(10)}kiln${"))".repeat(10)}`]: "a d b c",
  };
  for (const [q, names] of Object.entries(answers)) {
    expect(await found(daemon, q), q).toBe(names);
    expect((await daemon.get(route(q, "&limit=1"))).total, q).toBe(names.match(/\w/g)?.length ?? 0);
  }
  expect(await found(daemon, "kiln", "&sort=date")).toBe("c b a");
  expect(await found(daemon, "kiln", "&sort=-score")).toBe("b c a");
  expect(await found(daemon, "kiln", "&sort=relevance")).toBe("b c a");
  expect(await found(daemon, "kiln or group:lists.clay", "&sort=relevance")).toBe("b c a d");
  expect(await daemon.get(route("釉薬", "&snippets=true"))).toMatchObject({
    complete: true,
    articles: [{ group: "mail:talk", snippet: { text: "1 < 2 釉薬の質問 kiln", matches: [[6, 8]] } }],
  });

  const statuses = new Set();
  for (const q of fc.sample(queryLike, { seed: 1, numRuns: 300 })) {
    const { status, json } = await daemon.request("GET", `/v1${route(q, "&sort=relevance")}`);
    statuses.add(status === 500 ? `${q}: ${json.detail}` : status);
  }
  expect(statuses).toEqual(new Set([200, 400]));

  expect((await daemon.cli("search", "-s", "kiln", "from:zoe")).stdout).toMatch(
    /^mail:talk +2 .*On b\n +kiln kiln kiln\n$/,
  );
  expect(await daemon.cli("search", "(a")).toMatchObject({ status: 1, stderr: expect.stringContaining("character 1") });
});

test("an import that is killed is indexed once, and pages by date whatever the order of arrival", async () => {
  const days = Array.from({ length: 2500 }, (_, index) => (index % 7 === 0 ? (index * 31) % 2500 : index));
  const old = mboxOf(...days.map((count, index) => message(`n${index}`, { Date: day(count) })));
  const daemon = await new Daemon({ servers: { old } }).start();
  await daemon.post("/sync");
  await expect.poll(async () => (await daemon.get(route("words"))).total, { interval: 5 }).toBeGreaterThan(0);
  await (await daemon.restart("SIGKILL")).sync();
  await daemon.idle();
  const newestFirst = [...days.keys()].sort((a, b) => days[b] - days[a] || b - a).map((index) => `n${index}`);
  expect((await daemon.list(route("words"), "articles", 300)).map(nameOf)).toEqual(newestFirst);
  expect((await daemon.get(route("words"))).total).toBe(2500);
});

test("many matches are paged by date when the last to arrive are the oldest", async () => {
  const texts = Array.from({ length: 18_180 }, (_, index) =>
    message(`n${index}`, { Date: day(18_180 - index), body: index % 18 === 17 ? "kiln" : "clay" }),
  );
  const daemon = await new Daemon({ servers: { old: mboxOf(...texts) } }).start();
  await daemon.sync();
  await daemon.idle();
  const newestFirst = Array.from({ length: 1010 }, (_, index) => `n${18 * index + 17}`);
  expect((await daemon.list(route("kiln"), "articles", 100)).map(nameOf)).toEqual(newestFirst);
});
