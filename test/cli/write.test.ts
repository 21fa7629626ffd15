import { join } from "node:path";
import { expect, test } from "vitest";
import { letter, writer } from "../daemon/compose/setup.ts";
import { write } from "../support/scratch.ts";

test("messages are written in the editor, kept when it fails, delayed, cancelled and sent", async () => {
  const { daemon, smtp, marks } = await writer([letter("a"), letter("b")]);
  const run = (editor, ...args) => ((daemon.env.EDITOR = editor), daemon.cli(...args));
  write(join(daemon.home, "note.txt"), "See this.\n");

  const replied = await run(
    "sed -i -e 's/^Cc:.*/Cc: wen@example.org/' -e '$aAgreed.'",
    "reply",
    "talk",
    "1-2",
    "-a",
    "note.txt",
  );
  expect(replied).toMatchObject({ status: 0, stdout: "Sent.\n" });
  expect(await smtp.last()).toMatchObject({
    cc: [{ address: "wen@example.org" }],
    text: expect.stringMatching(/> Words on a.\n\nMira writes:\n> Words on b.\n\nAgreed./),
    attachments: [{ filename: "note.txt" }],
  });

  const failed = await run("false", "write", "wen@example.org", "-s", "Later");
  expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining("It is draft 2.") });
  expect((await run("true", "drafts", "edit", "2")).stdout).toContain("Kept as draft 2.");
  expect((await daemon.cli("drafts", "send", "2", "--at", "2h")).stdout).toContain("Queued as 2, until");
  expect((await daemon.cli("queue")).stdout).toMatch(/^2 +queued until .* wen@example.org +Later\n$/);
  await daemon.cli("queue", "cancel", "2");
  expect((await daemon.cli("drafts")).stdout).toBe("2  draft  wen@example.org  Later\n");

  await run("false", "forward", "talk", "1", "--to", "wen@example.org", "--text", "note.txt");
  expect((await smtp.last()).text).toMatch(/^See this.\n[^]*Words on a./);
  await run("false", "resend", "talk", "2", "--to", "wen@example.org");
  expect(smtp.taken.at(-1).text).toMatch(/^Resent-From: Ada[^]*\nFrom: Mira/);
  expect([smtp.taken.length, (await marks(1)).sort(), (await marks(2)).sort()]).toEqual([
    3,
    ["forward", "reply"],
    ["reply", "resent"],
  ]);
});
