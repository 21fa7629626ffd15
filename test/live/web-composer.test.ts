import { join } from "node:path";
import PostalMime from "postal-mime";
import { expect, test } from "vitest";
import { expectTexts, useBrowser } from "../lab/browser.ts";
import { startSmtp } from "../lab/smtp.ts";
import { Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";

const open = useBrowser();

test("a reply is written, kept when it is closed or refused, and arrives with its attachment", async () => {
  const smtp = await startSmtp();
  const identities = { default: { name: "Bo", address: "bo@example.org", smtp: smtp.options } };
  const daemon = await Daemon.synced({ mail: nnml({ talk: [message("kilns")] }) }, { identities });
  const page = await open(daemon);
  const button = (name) => page.getByRole("button", { name, exact: true });
  await page.getByRole("link", { name: /talk/ }).click();
  await page.getByRole("link", { name: /On kilns/ }).click();

  await button("Reply").click();
  const text = page.getByLabel("Text", { exact: true });
  await text.fill(`${await text.inputValue()}\nTrès bien.\n`);
  const cc = page.getByLabel("Cc", { exact: true });
  // Typing goes on during the upload.
  await page.route(/attachments/, async (route) => {
    await text.fill(`${await text.inputValue()}Meanwhile.\n`);
    await route.continue();
  });
  await page.getByLabel("Attach files").setInputFiles(write(join(scratch(), "cones.txt"), "Cone 6\n"));
  await button("Remove cones.txt").waitFor();
  expect(await text.inputValue()).toContain("Meanwhile.");
  await cc.press("Enter");

  const saving = /drafts\/\d+$/;
  await page.route(saving, (route) =>
    route.fulfill({ status: 500, json: { error: { message: "The disk is full." } } }),
  );
  await cc.fill("nobody@example.org");
  const closed = await cc.elementHandle();
  await page.keyboard.press("Escape");
  await expect.poll(() => closed.evaluate((input) => input.isConnected)).toBe(false);
  expect(await cc.inputValue()).toBe("nobody@example.org");
  await page.unroute(saving);
  await button("Close").click();
  await page.getByText("Kept in Drafts.").waitFor();

  await button("Write").click();
  await button("Edit").click();
  await button("Send").click();
  await page
    .getByRole("alert")
    .getByText(/550 5.1.1 No such user here/)
    .waitFor();
  expect(smtp.taken()).toEqual([]);
  await button("Close").click();
  await button("Write").click();
  await button("Edit").click();
  await cc.fill("cy@example.org");
  await button("Send").click();
  await expectTexts(page, ".row .sign", ["↩"]);

  expect(smtp.taken().map(({ to }) => to)).toEqual([["ada@example.org", "cy@example.org"]]);
  const sent = await PostalMime.parse(smtp.taken()[0].text);
  expect(sent).toMatchObject({
    subject: "Re: On kilns",
    inReplyTo: "<kilns@example.org>",
    attachments: [{ filename: "cones.txt" }],
  });
  expect(sent.text).toMatch(/> Words on kilns\.\s+Très bien\.\s+Meanwhile\./);
});
