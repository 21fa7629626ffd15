import { join } from "node:path";
import { expect, test } from "vitest";
import { at } from "../../support/daemon.ts";
import { scratch, write } from "../../support/scratch.ts";
import { letter, TALK, writer } from "./setup.ts";

test("conditions choose actions, which can be run again without undoing the user's edits", async () => {
  const signatureFile = join(scratch(), "signature");
  write(signatureFile, "\ufeffDr A.\r\n");
  const personalities = {
    conditions: {
      list: { group: "^mail:", header: { "List-Id": "pottery" } },
      urgent: { all: "list", body: "^asap", kind: "wide-reply" },
      boss: { recipient: "@work\\.example$" },
      other: { unmatched: true },
    },
    actions: {
      listed: { set: { "X-Hat": "potter" }, add: { cc: "log@example.org" }, copy: { to: "from" } },
      brisk: { beforeSignature: "In haste," },
      formal: { identity: "work" },
      casual: { signature: "Cheers" },
    },
    reply: { list: "listed", urgent: ["brisk"] },
    new: { boss: "formal", other: "casual" },
  };
  const listed = letter("a", {
    "List-Id": "<pottery.example.org>",
    "Reply-To": "list@example.org",
    Cc: "wen@example.org",
    body: "ASAP\n",
  });
  const { daemon, smtp, draft, edit, send } = await writer([listed, letter("b", { To: "Ada@Work.example" })], {
    identity: { signature: "Ada" },
    identities: { work: { name: "Dr A.", address: "ada@work.example", signatureFile } },
    personalities,
  });
  const reply = await draft("wide-reply", [1]);
  expect(reply).toMatchObject({
    conditions: ["list", "urgent"],
    headers: { to: "Mira <mira@example.org>", cc: "wen@example.org, log@example.org", "x-hat": "potter" },
    body: "\nIn haste,\n\n-- \nAda\n",
  });
  expect(await edit(reply, { personalise: true })).toMatchObject({ headers: reply.headers, body: reply.body });
  await edit(reply, { headers: { "x-hat": null }, personalise: true });
  expect((await edit(reply, { personalise: true })).headers).not.toHaveProperty("x-hat");
  expect((await draft("forward", [1])).headers).not.toHaveProperty("x-hat");
  expect((await draft("reply", [2])).identity).toBe("work");

  const note = await draft("new");
  expect(note).toMatchObject({ conditions: ["other"], identity: "default", body: "\n-- \nCheers\n" });
  expect(
    await edit(note, {
      headers: { to: "bo@work.example, cy@example.org" },
      body: `Hello.\n${note.body}`,
      personalise: true,
    }),
  ).toMatchObject({
    conditions: ["boss"],
    headers: { from: '"Dr A." <ada@work.example>' },
    body: "Hello.\n\n-- \nDr A.\n",
  });
  await send(note);
  expect(smtp.taken[0].from).toBe("ada@work.example");
  const next = await draft("new", [], { headers: { to: "CY@example.org" } });
  expect(next.identity).toBe("work");
  expect((await edit(next, { identity: "default" })).headers.from).toBe("Ada <ada@example.org>");

  await daemon.patch(at(TALK), {
    parameters: { "to-address": "talk@example.org", "posting-style": { name: "Potter" } },
  });
  expect((await draft("new", [], { group: TALK })).headers).toMatchObject({
    to: "talk@example.org",
    from: "Potter <ada@example.org>",
  });

  const bad = { conditions: { a: { all: "b" }, b: { body: "(" } }, actions: { c: { set: { "x-a": "1\nBcc: x" } } } };
  daemon.configure({ personalities: bad, writing: { attribution: "%Q" } });
  const { message } = await daemon.post("/config/reload").catch((error) => error);
  for (const key of ["conditions.a.all", "conditions.b.body", "actions.c.set.x-a", "writing.attribution"])
    expect(message).toContain(key);
});

test("neither an identity nor an action drops a recipient that the user gave", async () => {
  const personalities = {
    conditions: { always: {} },
    actions: { direct: { copy: { to: "from" }, set: { subject: "Set" }, add: { bcc: "log@example.org" } } },
    reply: { always: "direct" },
  };
  const { draft, edit } = await writer([letter("a", { Cc: "wen@example.org" })], {
    identity: { headers: { cc: "desk@example.org", bcc: "ada@example.org" } },
    personalities,
  });
  const reply = await draft("wide-reply", [1], { headers: { To: "bo@example.org", bcc: "cy@example.org" } });
  expect(reply.headers).toMatchObject({
    to: "bo@example.org",
    cc: "wen@example.org, desk@example.org",
    bcc: "cy@example.org, ada@example.org, log@example.org",
    subject: "Set",
  });
  expect((await edit(reply, { personalise: true })).headers).toEqual(reply.headers);
});
