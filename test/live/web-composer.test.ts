import { join } from "node:path";
import { expect, test } from "vitest";
import { expectTexts, useBrowser } from "../lab/browser.ts";
import { Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";
import { smtpServer } from "../support/smtp-server.ts";

const open = useBrowser();

test("a reply is written, kept when it is closed or refused, and arrives with its attachment", async () => {
  const smtp = await smtpServer();
  const identities = { default: { name: "Bo", address: "bo@example.org", smtp: smtp.options } };
  const daemon = await Daemon.synced({ mail: nnml({ talk: [message("kilns")] }) }, { identities });
  const page = await open(daemon);
  const button = (name) => page.getByRole("button", { name, exact: true });
  await page.getByRole("link", { name: /talk/ }).click();
  await page.getByRole("link", { name: /On kilns/ }).click();

  await button("Reply").click();
  const text = page.getByLabel("Text", { exact: true });
  await text.fill(`${await text.inputValue()}\nTrès bien.\n`);
  await page.getByLabel("Attach files").setInputFiles(write(join(scratch(), "cones.txt"), "Cone 6\n"));
  await button("Remove cones.txt").waitFor();
  await page.getByLabel("Cc", { exact: true }).fill("cy@example.org");
  await page.keyboard.press("Escape");
  await page.getByText("Kept in Drafts.").waitFor();

  await button("Write").click();
  await button("Edit").click();
  smtp.script = (line) => (line.startsWith("RCPT") ? "550 not today" : undefined);
  await button("Send").click();
  await page
    .getByRole("alert")
    .getByText(/not today/)
    .waitFor();
  smtp.script = undefined;
  await button("Send").click();
  await expectTexts(page, ".row .sign", ["↩"]);

  expect(smtp.taken.map(({ to }) => to)).toEqual([["ada@example.org", "cy@example.org"]]);
  const sent = await smtp.last();
  expect(sent).toMatchObject({
    subject: "Re: On kilns",
    inReplyTo: "<kilns@example.org>",
    attachments: [{ filename: "cones.txt" }],
  });
  expect(sent.text).toMatch(/> Words on kilns\.\s+Très bien\./);
});
