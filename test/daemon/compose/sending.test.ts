import { randomBytes } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at } from "../../support/daemon.ts";
import { letter, TALK, writer } from "./setup.ts";

test("a reply survives a kill, and is sent with its file, marked and archived", async () => {
  const original = letter("a", { Cc: "=?utf-8?q?W=C3=A9n=2C_L?= <wen@example.org>", References: "<root@example.org>" });
  const { daemon, smtp, draft, edit, send, marks } = await writer([original], { identity: { gcc: "mail:sent" } });
  const reply = await draft("wide-reply", [1], { quote: true });
  expect(reply.body).toBe("Mira writes:\n> Words on a.\n\n");
  const content = randomBytes(200_000);
  const path = `/v1/drafts/${reply.id}/attachments?filename=${encodeURIComponent("émail.png")}`;
  const [file] = (await daemon.request("POST", path, { body: content })).json.attachments;
  const edited = await edit(reply, {
    headers: { Bcc: "odile@example.org", subject: "Re: Céladon" },
    body: "Très bien.\n.\n-- \nA\n",
  });
  await daemon.restart("SIGKILL");
  expect(await daemon.list("/drafts", "drafts", 1)).toEqual([edited]);
  expect((await daemon.request("GET", file.url)).bytes.equals(content)).toBe(true);
  expect(await marks(1)).toEqual([]);

  const [first, second] = await Promise.allSettled([send(reply), send(reply)]);
  const { state, messageId } = first.value ?? second.value;
  expect([state, await marks(1)]).toEqual(["sent", ["reply"]]);
  expect(smtp.taken).toMatchObject([
    { from: "ada@example.org", to: ["mira", "wen", "odile"].map((name) => `${name}@example.org`) },
  ]);
  expect(smtp.taken[0].text).not.toMatch(/odile|^[bg]cc:|[^\n -~]/im);
  const sent = await smtp.last();
  expect(sent).toMatchObject({
    messageId,
    subject: "Re: Céladon",
    cc: [{ name: "Wén, L", address: "wen@example.org" }],
    references: "<root@example.org> <a@example.org>",
    attachments: [{ filename: "émail.png", mimeType: "image/png" }],
  });
  expect(sent.text.trimEnd()).toBe("Très bien.\n.\n-- \nA");
  expect(content.equals(Buffer.from(sent.attachments[0].content))).toBe(true);
  expect(await daemon.articles("mail:sent")).toMatchObject([{ messageId, marks: ["read"] }]);
  expect([await daemon.list("/drafts", "drafts"), readdirSync(join(daemon.dataDir, "drafts"))]).toEqual([[], []]);
});

test("bad input and refusals keep the draft, and send nothing", async () => {
  const { daemon, smtp, draft, edit, send, marks } = await writer([letter("a")], { identity: {} });
  const reply = await draft("reply", [1]);
  for (const headers of [
    { subject: "a\r\nBcc: x@example.org" },
    { "x\nbcc": "x" },
    { control: "cancel <a@example.org>" },
  ])
    await expect(edit(reply, { headers })).rejects.toMatchObject({ status: 400 });
  expect((await daemon.request("POST", `/v1/drafts/${reply.id}/attachments?filename=a%0Ab`)).status).toBe(400);
  await edit(reply, { headers: { cc: "wen" } });
  await expect(send(reply)).rejects.toThrow(/400 "wen" in "cc" is not an address/);
  await edit(reply, { headers: { cc: "wen@example.org", gcc: "nowhere:sent" } });
  await expect(send(reply)).rejects.toThrow(/400 "nowhere:sent" in "gcc"/);
  await edit(reply, { headers: { gcc: null } });

  smtp.script = (line) => (line.includes("<wen@") ? "550 5.1.1 Who is that" : undefined);
  await expect(send(reply)).rejects.toThrow(/502 .*wen@example.org with "550 5.1.1 Who is that"/);
  smtp.script = (line) => (line === "." ? "554 Smells of spam" : undefined);
  await expect(send(reply)).rejects.toThrow(/502 .*"554 Smells of spam"/);
  expect(await daemon.get(`/drafts/${reply.id}`)).toMatchObject({
    state: "refused",
    error: expect.stringContaining("spam"),
  });
  await daemon.sync();
  expect([smtp.taken, await marks(1)]).toEqual([[], []]);

  smtp.script = (line) => (line === "." ? "451 Come back later" : undefined);
  expect(await send(reply)).toMatchObject({ state: "queued", error: expect.stringContaining("451 Come back later") });
  smtp.script = undefined;
  await daemon.sync();
  expect([smtp.taken.length, await marks(1)]).toEqual([1, ["reply"]]);
});

test("the queue waits for the server, the plug and the time, and can be cancelled", async () => {
  const { daemon, smtp, draft, edit, send, queue } = await writer([letter("a")]);
  const note = (subject) => draft("new", [], { headers: { to: "mira@example.org", subject } });
  const subjects = () => smtp.taken.map(({ text }) => /^Subject: (.*)/m.exec(text)[1]);
  const [offline, later, unplugged, soon] = [
    await note("offline"),
    await note("later"),
    await note("unplugged"),
    await note("soon"),
  ];
  await smtp.stop();
  expect((await send(offline)).state).toBe("queued");
  await send(later, { at: "2999-01-01T00:00:00Z" });
  await expect(edit(later, { body: "x" })).rejects.toMatchObject({ status: 409 });
  await daemon.patch("/agent", { unplugged: true });
  await smtp.start();
  await daemon.restart("SIGKILL");
  expect((await send(unplugged)).state).toBe("queued");
  await daemon.sync();
  expect([smtp.heard, (await queue()).length]).toEqual([[], 3]);

  await daemon.patch("/agent", { unplugged: false });
  await expect.poll(subjects).toEqual(["offline", "unplugged"]);
  await send(soon, { at: new Date(Date.now() + 500).toISOString() });
  await expect.poll(subjects).toEqual(["offline", "unplugged", "soon"]);
  await daemon.sync();
  expect(await queue()).toMatchObject([{ id: later.id, sendAt: "2999-01-01T00:00:00.000Z" }]);
  expect(await daemon.call("DELETE", `/queue/${later.id}`)).toMatchObject({ state: "draft", sendAt: null });
  expect([await queue(), smtp.taken.length]).toEqual([[], 3]);
});

test("mail that was cut off is held until the user decides, or a copy comes back", async () => {
  const { daemon, smtp, draft, send, queue, marks } = await writer([letter("a"), letter("b"), letter("c")]);
  const [dropped, killed, returning] = [
    await draft("reply", [1]),
    await draft("reply", [2]),
    await draft("reply", [3]),
  ];
  smtp.script = (line, socket) => (line === "." ? (socket.destroy(), "") : undefined);
  expect([(await send(dropped)).state, (await send(returning)).state]).toEqual(["held", "held"]);
  smtp.script = (line) => (line === "." ? (daemon.child.kill("SIGKILL"), "") : undefined);
  await expect(send(killed)).rejects.toThrow(/socket hang up|ECONNRESET/);
  smtp.script = undefined;
  await daemon.restart("SIGKILL");
  expect((await daemon.sync()).errors).toHaveLength(3);
  await expect(send(killed)).rejects.toMatchObject({ status: 409 });
  expect([(await queue()).map(({ state }) => state), smtp.taken.length, await marks(1)]).toEqual([
    ["held", "held", "held"],
    3,
    [],
  ]);

  await daemon.post(at(TALK, "/articles"), smtp.taken[1].text);
  await daemon.sync();
  await daemon.post(`/queue/${killed.id}/decision`, { decision: "arrived" });
  expect([smtp.taken.length, await marks(2), await marks(3)]).toEqual([3, ["reply"], ["reply"]]);
  await daemon.post(`/queue/${dropped.id}/decision`, { decision: "resend" });
  expect([smtp.taken[3], await queue(), await marks(1)]).toEqual([smtp.taken[0], [], ["reply"]]);
});
