import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { migrations } from "../../../daemon/store/migrations.ts";
import { openData } from "../../../daemon/upkeep/open-data.ts";
import { Daemon } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { summary } from "../setup.ts";
import { databaseOf, doctor, setAside } from "./setup.ts";

/** Opens the data folder as a later release would, which has these migrations more. Gives the backup that it made. */
async function upgrade({ dataDir }, ...added) {
  migrations.push(...added);
  try {
    const { store, beforeUpgrade, close } = await openData(dataDir);
    expect(store.column("SELECT marks FROM articles")).toEqual(["tick"]);
    close();
    return beforeUpgrade;
  } finally {
    migrations.length -= added.length;
  }
}

async function killedWithMark() {
  const daemon = await Daemon.synced({ mail: nnml({ talk: [message("a")] }) });
  await daemon.mark("mail:talk", 1, ["tick"]);
  await daemon.stop("SIGKILL");
  return daemon;
}

test("a migration backs up first; the release before refuses its result, and can go back to the backup", async () => {
  const daemon = await killedWithMark();
  const migration = "ALTER TABLE topics ADD COLUMN colour TEXT";
  const backup = await upgrade(daemon, migration);
  expect(await upgrade(daemon, migration)).toBeUndefined();

  const bytes = readFileSync(databaseOf(daemon));
  const refusal = /a newer release of tidings wrote it.*Nothing was changed\. Upgrade tidings/;
  await expect(daemon.start()).rejects.toThrow(refusal);
  expect(await doctor(daemon)).toEqual({ status: 1, problems: [expect.stringMatching(refusal)] });
  expect([readFileSync(databaseOf(daemon)).equals(bytes), setAside(daemon)]).toEqual([true, [backup]]);
  expect((await daemon.cli("restore", backup)).status).toBe(0);
  expect(await summary(await daemon.start(), "mail:talk")).toEqual(["1 a tick"]);
});

test("a migration that fails leaves the data as the release before knows it", async () => {
  const daemon = await killedWithMark();
  await expect(upgrade(daemon, "DELETE FROM articles", "DROP TABLE nothing_")).rejects.toThrow(/was not upgraded/);
  expect([await summary(await daemon.start(), "mail:talk"), setAside(daemon)]).toEqual([["1 a tick"], []]);
});
