import { expect, test } from "vitest";
import { contents, mailDaemon } from "../daemon/delivery/setup.ts";
import { startDovecot } from "../lab/dovecot.ts";
import { Daemon } from "../support/daemon.ts";
import { message } from "../support/messages.ts";
import { scratch } from "../support/scratch.ts";

test("POP and IMAP sources fetch each message once, whether they leave it or not", async () => {
  const dovecot = await startDovecot();
  dovecot.add("INBOX", "a");
  dovecot.add("Taken", "b", "doomed");
  dovecot.add("Kept", "c");
  dovecot.flag("Taken", "b", "\\Flagged");
  dovecot.flag("Taken", "doomed", "\\Deleted");
  const sources = [
    { type: "pop", ...dovecot.pop, port: dovecot.ports.pop3s, tls: "implicit", leave: true },
    { type: "imap", ...dovecot.options, mailbox: "Taken" },
    { type: "imap", ...dovecot.options, mailbox: "Kept", leave: true },
  ];
  const daemon = await mailDaemon({ sources }).start();
  expect((await daemon.sync()).errors).toEqual([]);
  dovecot.add("INBOX", "d");
  dovecot.add("Kept", "e");
  await daemon.sync();
  dovecot.renumber("Kept");
  dovecot.add("Kept", "f");
  expect((await (await daemon.restart()).sync()).errors).toEqual([]);

  expect((await contents(daemon)).inbox.sort()).toEqual(["a", "b tick", "c", "d", "e", "f"]);
  expect([dovecot.subjects("INBOX").length, dovecot.subjects("Taken"), dovecot.flags("Kept")]).toEqual([
    2,
    ["On doomed"],
    ["", "", ""],
  ]);

  const emptying = await Daemon.synced({
    mail: { backend: "nnml", directory: scratch(), sources: [{ type: "pop", ...dovecot.pop }] },
  });
  expect([await contents(emptying), dovecot.subjects("INBOX")]).toEqual([{ inbox: ["a", "d"] }, []]);
});

test("an IMAP inbox is split as unread mail arrives in it", async () => {
  const dovecot = await startDovecot();
  dovecot.add("INBOX", "kiln", "spam", "plain", "old-kiln");
  dovecot.flag("INBOX", "old-kiln", "\\Seen");
  const rule = (match, into) => ({ header: "subject", match, into });
  const split = [
    rule("kiln", "Kiln"),
    rule("spam", "junk"),
    rule("both", { all: ["Kiln", "Glaze"] }),
    rule("plain", "inbox"),
  ];
  const daemon = await Daemon.synced({ work: { ...dovecot.config, split } });
  expect(await contents(daemon, "work")).toEqual({
    INBOX: ["plain", "old-kiln read"],
    Kiln: ["kiln"],
    junk: ["spam expire"],
  });

  dovecot.deliver("INBOX", message("both"), message("other"));
  const folders = () => ["INBOX", "Kiln"].map((folder) => dovecot.subjects(folder));
  await expect.poll(folders).toEqual([
    ["On plain", "On old-kiln", "On other"],
    ["On kiln", "On both"],
  ]);
  expect([dovecot.subjects("Glaze"), dovecot.flags("Kiln")]).toEqual([["On both"], ["", ""]]);
});
