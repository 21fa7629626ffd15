import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";

test("/changes and the socket tell the same story, and say when it no longer reaches back", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a"), message("b")] }) });
  const logged = (frames) => frames.filter(({ seq }) => seq !== undefined);
  const { seq: start } = await daemon.get("/status");
  const [replayed, live] = [await daemon.events(0), await daemon.events()];
  await daemon.mark("mail:inbox", "1-2", ["tick"]);
  await daemon.patch(at("mail:inbox"), { level: 2 });
  const { seq } = await daemon.post(at("mail:inbox", "/forget"), { articles: "2" });

  const changes = await daemon.list("/changes?since=0", "changes", 2);
  expect(changes.map((change) => change.seq)).toEqual(Array.from({ length: seq }, (_, index) => index + 1));
  expect(changes.slice(start)).toMatchObject([
    { type: "marks", group: "mail:inbox", articles: "1-2", add: ["tick"] },
    { type: "group" },
    { type: "removed", articles: "2" },
  ]);
  await expect.poll(() => [logged(replayed), logged(live)]).toEqual([changes, changes.slice(start)]);
  expect(await daemon.get(`/changes?since=${seq}`)).toEqual({ changes: [], next: null });
  await expect(daemon.get(`/changes?since=${seq + 1}`)).rejects.toMatchObject({ status: 410 });
  await expect(daemon.events("x")).rejects.toThrow("400");

  await daemon.stop();
  rmSync(join(daemon.dataDir, "tidings.db"));
  await daemon.start();
  await expect(daemon.get(`/changes?since=${start}`)).rejects.toThrow(/410 .*Reload/);
  const late = await daemon.events(start);
  await expect.poll(() => logged(late)[0]?.type).toBe("reset");
});
