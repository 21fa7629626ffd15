import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { decodeWords } from "../../../formats/encoded-words.ts";
import { at, Daemon } from "../../support/daemon.ts";
import { mbox, message, nnml, rss } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { site } from "../../support/servers.ts";
import { LISTENING, loggedIn } from "./client.ts";

const utf8 = (line) => Buffer.from(line, "latin1").toString();

test("a reader lists groups, moves through one, and gets the protocol's errors", async () => {
  const mail = nnml({ talk: [null, message("a"), null, message("b"), message("c")], hidden: [message("h")] });
  const daemon = await Daemon.synced(
    { mail, v: { backend: "nnvirtual", groups: { all: "talk", none: "^$" } } },
    LISTENING,
  );
  await daemon.patch(at("mail:hidden"), { level: 6 });
  const { ask, code, block } = await loggedIn(daemon);

  const active = ["mail.talk 5 2 n", "v.all 3 1 n", "v.none 0 1 n"];
  expect(await block("LIST")).toEqual(active);
  expect(await block("list active *,!v.n*")).toEqual(active.slice(0, 2));
  expect(await block("LIST COUNTS mail.*")).toEqual(["mail.talk 5 2 3 n"]);
  expect(await block("LIST NEWSGROUPS mail.*")).toEqual(["mail.talk\ttalk"]);
  expect(await block("LIST ACTIVE.TIMES mail.*")).toEqual([expect.stringMatching(/^mail.talk \d{10} tidings$/)]);
  expect(await block("LIST SUBSCRIPTIONS")).toEqual(["mail.talk", "v.all", "v.none"]);
  expect(await block("NEWGROUPS 990101 000000 GMT")).toEqual(active.slice(0, 2));
  expect(await block("NEWGROUPS 29990101 000000")).toEqual([]);
  expect(await block("NEWNEWS mail.* 20200101 000000 GMT")).toEqual(["a", "b", "c"].map((id) => `<${id}@example.org>`));
  expect(await block("NEWNEWS * 29990101 000000 GMT")).toEqual([]);
  expect(await block("HELP")).toContain("OVER [RANGE|MESSAGE-ID]");
  expect(await ask("DATE")).toMatch(/^111 \d{14}$/);

  const dialogue = [
    ["ARTICLE 2", "412"],
    ["OVER 1-", "412"],
    ["LISTGROUP", "412"],
    ["STAT <b@example.org>", "223 0 <b@example.org>"],
    ["GROUP v.none", "211 0 1 0 v.none"],
    ["STAT", "420"],
    ["NEXT", "420"],
    ["GROUP mail.talk", "211 3 2 5 mail.talk"],
    ["GROUP mail.hidden", "411"],
    ["LAST", "422"],
    ["NEXT", "223 4 <b@example.org>"],
    ["STAT <c@example.org>", "223 0"],
    ["STAT 3", "423"],
    ["STAT", "223 4"],
    ["STAT 5", "223 5"],
    ["NEXT", "421"],
    ["LAST", "223 4"],
    ["BODY <no@example.org>", "430"],
    ["OVER 6-", "423"],
    ["OVER 5-2", "423"],
    ["OVER 1-x", "501"],
    ["HEAD -1", "501"],
    ["GROUP", "501"],
    ["NEXT 1", "501"],
    ["LIST constructor", "501"],
    ["NEWGROUPS 20241301 000000", "501"],
    ["HDR Content-Type 1-", "503"],
    ["POST", "440"],
    ["__proto__", "500"],
    ["", "500"],
  ];
  for (const [command, status] of dialogue) expect(await ask(command), command).toMatch(new RegExp(`^${status}`));
  expect(await block("LISTGROUP mail.talk 3-")).toEqual(["4", "5"]);
  expect(await block("BODY")).toEqual(["Words on a."]);

  rmSync(join(mail.directory, "talk/5"));
  expect(await code("ARTICLE 5")).toBe(423);
  expect((await daemon.group("mail:talk")).read).toBe("");
});

test("overviews carry the score and stay on one line, and articles keep their bytes", async () => {
  const subject = "Re: tab\there =?utf-8?q?C=C3=A9ladon=0D=0A.=0D=0A=3D=3Fx?= end";
  const From = "=?utf-8?q?Lovelace=2C_Ada?= <ada@example.org>";
  const long = `${"x".repeat(65_535)}\r\n.${"y".repeat(65_534)}\n.z`;
  const talk = [
    message("a", { Subject: subject, From, To: "Zoë <zoe@example.org>", References: "<p@x>\n\t<q@x>" }),
    Buffer.from(message("b", { body: ".\n..\ncaf\xe9\r\n\nnul\0 cr\r.\nno end" }), "latin1"),
    message("c", { body: long }),
    "Subject: only a head",
  ];
  const scoreDir = scratch();
  write(join(scoreDir, "all.SCORE"), '(("subject" ("On b" -7 nil s)))');
  const daemon = await Daemon.synced({ mail: nnml({ talk }) }, { ...LISTENING, scoreDir });
  const { ask, block } = await loggedIn(daemon);
  await ask("GROUP mail.talk");

  const format = await block("LIST OVERVIEW.FMT");
  const lines = await block("OVER 1-9999999999999999");
  const [a, b] = lines.map((line) => line.split("\t"));
  expect(lines.map((line) => line.split("\t").length)).toEqual(talk.map(() => format.length + 1));
  expect(lines.join("")).toMatch(/^[\t -~]+$/);
  expect(a.map(decodeWords)).toEqual([
    "1",
    "Re: tab here Céladon . =?x end",
    '"Lovelace, Ada" <ada@example.org>',
    "Mon, 04 Mar 2024 09:00:00 +0000",
    "<a@example.org>",
    "<p@x> <q@x>",
    String(Buffer.byteLength(talk[0])),
    "1",
    "Xref: tidings mail.talk:1",
    "To: Zoë <zoe@example.org>",
    "",
    "",
    "",
    "X-Tidings-Score: 0",
  ]);
  expect(b[format.indexOf("X-Tidings-Score:full") + 1]).toBe("X-Tidings-Score: -7");
  expect(await block("XOVER 2")).toEqual([lines[1]]);
  expect(await block("OVER <b@example.org>")).toEqual([lines[1].replace("2", "0")]);
  expect(await block("HDR x-tidings-score 1-2")).toEqual(["1 0", "2 -7"]);
  expect(await block("XHDR Lines <a@example.org>")).toEqual(["<a@example.org> 1"]);
  expect(await block("HDR Content-Type 2")).toEqual(["2 text/plain; charset=utf-8"]);
  expect(await block("XPAT Subject 1- On [bc]")).toEqual(["2 On b", "3 On c"]);

  const body = ["..", "...", "caf\xe9", "", "nul  cr .", "no end"];
  expect(await block("BODY 2")).toEqual(body);
  expect(await block("ARTICLE 2")).toEqual([...(await block("HEAD 2")), "", ...body]);
  expect(await block("BODY 3")).toEqual(["x".repeat(65_535), `..${"y".repeat(65_534)}`, "..z"]);
  expect(await block("ARTICLE 4")).toEqual(["Subject: only a head", ""]);
});

test("every group has a name of its own that reaches it", async () => {
  const origin = await site((request, reply) => reply.end(rss(request.url.slice(1))));
  const names = [
    "b.c",
    "my feed",
    "my=20feed",
    "my_feed",
    "café",
    "a*[b]?,!:\\",
    "é".repeat(300),
    `${"é".repeat(300)}2`,
  ];
  const feeds = (...keys) => Object.fromEntries(keys.map((key) => [key, `${origin}/${names.indexOf(key)}`]));
  const daemon = await Daemon.synced(
    { a: { backend: "nnrss", feeds: feeds(...names) }, "a.b": { backend: "nnrss", feeds: feeds("c") } },
    LISTENING,
  );
  const { code, block } = await loggedIn(daemon);
  const listed = (await block("LIST")).map((line) => utf8(line).split(" ")[0]);
  expect(listed).toEqual(expect.arrayContaining(["a.b.c", "a=2Eb.c", "a.my=20feed", "a.my=3D20feed", "a.café"]));
  const subjects = new Set();
  for (const name of listed) {
    expect(await code(`GROUP ${name}`)).toBe(211);
    expect(await block(`LIST ACTIVE ${name}`)).toHaveLength(1);
    subjects.add((await block("HDR Subject"))[0]);
  }
  expect(subjects.size).toBe(names.length + 1);
});

test("ranges of many slices come whole and in order", async () => {
  const numbers = Array.from({ length: 5001 }, (_, index) => String(index + 1));
  const file = write(join(scratch(), "mbox"), mbox(...numbers.map((number) => message(number))));
  const daemon = await Daemon.synced({ old: { backend: "nnmbox", file } }, LISTENING);
  const { block } = await loggedIn(daemon);
  expect(await block("LISTGROUP old.inbox")).toEqual(numbers);
  expect((await block("OVER 1-")).map((line) => line.split("\t")[0])).toEqual(numbers);
  expect(await block("NEWNEWS * 20200101 000000")).toHaveLength(numbers.length);
});
