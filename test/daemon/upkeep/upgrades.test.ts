import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { BIN, Daemon } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { summary } from "../setup.ts";
import { databaseOf, doctor, setAside } from "./setup.ts";

/** Makes the program a later release, which has these migrations more. With none it is this release again. */
function release(daemon, ...added) {
  const migrations = pathToFileURL(join(dirname(BIN), "../daemon/store/migrations.js")).href;
  const code = `import { migrations } from "${migrations}"; migrations.push(...${JSON.stringify(added)});`;
  daemon.env.NODE_OPTIONS = `--import "${pathToFileURL(write(join(scratch(), "release.mjs"), code)).href}"`;
  return daemon;
}

async function killedWithMark() {
  const daemon = await Daemon.synced({ mail: nnml({ talk: [message("a")] }) });
  await daemon.mark("mail:talk", 1, ["tick"]);
  await daemon.stop("SIGKILL");
  return daemon;
}

test("a migration backs up first; the release before refuses its result, and can go back to the backup", async () => {
  const daemon = await killedWithMark();
  await release(daemon, "ALTER TABLE topics ADD COLUMN colour TEXT").start();
  await daemon.mark("mail:talk", 1, ["read"]);
  expect(await summary(daemon, "mail:talk")).toEqual(["1 a read tick"]);
  const [backup] = setAside(daemon);
  expect(daemon.log).toContain(backup);
  await daemon.restart();
  await daemon.stop("SIGKILL");

  const bytes = readFileSync(databaseOf(daemon));
  const refusal = /a newer release of tidings wrote it.*Nothing was changed\. Upgrade tidings/;
  await expect(release(daemon).start()).rejects.toThrow(refusal);
  expect(await doctor(daemon)).toEqual({ status: 1, problems: [expect.stringMatching(refusal)] });
  expect([readFileSync(databaseOf(daemon)).equals(bytes), setAside(daemon)]).toEqual([true, [backup]]);
  expect((await daemon.cli("restore", backup)).status).toBe(0);
  expect(await summary(await daemon.start(), "mail:talk")).toEqual(["1 a tick"]);
});

test("a migration that fails leaves the data as the release before knows it", async () => {
  const daemon = await killedWithMark();
  await expect(release(daemon, "DELETE FROM articles", "DROP TABLE nothing_").start()).rejects.toThrow(
    /was not upgraded/,
  );
  expect([await summary(await release(daemon).start(), "mail:talk"), setAside(daemon)]).toEqual([["1 a tick"], []]);
});
