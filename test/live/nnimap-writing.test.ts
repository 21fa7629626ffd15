import { describe, expect, test } from "vitest";
import nnimap from "../../backends/nnimap/index.ts";
import { writerContract } from "../backends/writer-contract.ts";
import { startDovecot } from "../lab/dovecot.ts";
import { changesOf, signal } from "../support/backend.ts";
import { offering, openImap, refOf, startProxy } from "../support/imap.ts";
import { message } from "../support/messages.ts";

writerContract("nnimap against Dovecot", nnimap, () => startDovecot());

async function inbox(names, settings) {
  const dovecot = await startDovecot({ settings });
  dovecot.add("INBOX", ...names);
  const proxy = await startProxy(dovecot);
  const backend = openImap(proxy);
  const refs = (await changesOf(backend, "INBOX")).articles.map(refOf);
  const mark = async (add, remove = []) =>
    (await backend.setMarks("INBOX", [{ article: refs[0], add, remove }], signal))[0].marks.sort();
  return { dovecot, proxy, backend, writer: backend.writer, refs, mark };
}

describe("marks", () => {
  test("only the changes are sent, and all the marks come back", async () => {
    const { dovecot, proxy, mark } = await inbox(["a"]);
    dovecot.flag("INBOX", "a", "\\Answered \\Draft gnus-forward");
    expect(await mark(["read", "reply", "cache"], ["forward", "tick"])).toEqual(["read", "reply"]);
    expect(proxy.commands.filter((command) => command.startsWith("UID STORE"))).toEqual([
      "UID STORE 1 -FLAGS.SILENT (gnus-forward)",
      "UID STORE 1 +FLAGS.SILENT (\\Seen)",
    ]);
    expect(dovecot.flags("INBOX")).toEqual(["\\Answered \\Draft \\Seen"]);
  });

  test("labels come back as they were, and one that is too long is passed over", async () => {
    const { mark } = await inbox(["a"]);
    const labels = ["Work", "work", "to do (soon)", "Важное письмо", "\\Deleted", "a]b&c", "NIL", "12"].map(
      (name) => `label:${name}`,
    );
    expect(await mark([`label:${"long".repeat(20)}`, ...labels])).toEqual(labels.toSorted());
    expect(await mark([], labels.slice(1))).toEqual(["label:Work"]);
  });

  test("a mark that the server cannot take just now is an error, so that it stays queued", async () => {
    const { proxy, mark } = await inbox(["a"]);
    proxy.onCommand = (command) => (/STORE/.test(command) ? { reply: "NO [INUSE] Locked" } : undefined);
    await expect(mark(["label:Work"])).rejects.toThrow(/cannot add the flag Work in "INBOX" just now \(Locked\)/);
  });

  test("an accepted message has its marks and its date", async () => {
    const { dovecot, writer } = await inbox([]);
    const marks = ["read", "label:Work", "cache", `label:${"long".repeat(20)}`];
    await writer.accept("INBOX", [{ raw: Buffer.from(message("a")), marks }], signal);
    expect(dovecot.flags("INBOX")).toEqual(["Work \\Seen"]);
    expect(dovecot.doveadm("fetch", ["date.received", "all"])).toContain("2024-03-0");
  });
});

describe.each([
  ["MOVE and UIDPLUS", "", /^UID MOVE/],
  ["no extension", offering(), /^UID COPY/],
])("with %s", (_, settings, carrying) => {
  test("removing and moving spare other deleted mail", async () => {
    const { dovecot, writer, refs } = await inbox(["a", "b", "c"], settings);
    dovecot.flag("INBOX", "b", "\\Deleted");
    dovecot.flag("INBOX", "c", "\\Flagged");
    await writer.createGroup("Kept", signal);
    await writer.remove("INBOX", [refs[0]], signal);
    await writer.move("INBOX", [refs[0], refs[2]], "Kept", signal);
    expect([dovecot.subjects("INBOX"), dovecot.flags("INBOX")]).toEqual([["On b"], ["\\Deleted"]]);
    expect([dovecot.subjects("Kept"), dovecot.flags("Kept")]).toEqual([["On c"], ["\\Flagged"]]);
  });

  test("a move whose reply is lost makes no second copy", async () => {
    const { dovecot, proxy, writer, refs } = await inbox(["a", "a", "b"], settings);
    dovecot.add("Kept", "a");
    proxy.loseReplyTo(carrying);
    await writer.move("INBOX", refs, "Kept", signal);
    expect([dovecot.subjects("INBOX"), dovecot.subjects("Kept")]).toEqual([[], ["On a", "On a", "On a", "On b"]]);
    expect([proxy.count(carrying), proxy.count(/^(LOGIN|AUTHENTICATE)/)]).toEqual([1, 2]);
  });

  test("a move that is refused leaves the messages where they are", async () => {
    const { dovecot, proxy, writer, refs } = await inbox(["a"], settings);
    await writer.createGroup("Kept", signal);
    proxy.onCommand = (command) => (carrying.test(command) ? { reply: "NO [OVERQUOTA] Full" } : undefined);
    await expect(writer.move("INBOX", refs, "Kept", signal)).rejects.toThrow(/from "INBOX" to "Kept" \(Full\)/);
    expect(dovecot.flags("INBOX")).toEqual([""]);
  });
});
