import { expect, test } from "vitest";
import { Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";

test("parameters are set, inherited, checked and removed", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a")] }) });
  const parameters = async (...args) => {
    const { stdout, stderr } = await daemon.cli("parameters", ...args);
    return stdout + stderr;
  };
  await daemon.patch("/groups/mail:inbox", { topic: "Mail/Lists" });
  expect(await parameters("--of-topic", "Mail", "interval=1h")).toBe('interval="1h"\n');
  expect(await parameters("inbox", "auto-expire=true", "note=a=b")).toBe(
    'interval="1h"\nauto-expire=true\nnote="a=b"\n',
  );
  expect(await parameters("inbox", "expiry-wait=soon")).toMatch(/expiry-wait: expected a number of days/);
  await parameters("inbox", "auto-expire=", "note=");
  expect(await parameters("inbox")).toBe('interval="1h"\n');
});
