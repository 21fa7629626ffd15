import type { Command } from "commander";
import type { Config } from "../config/config.ts";
import { defaultConfigFile } from "../config/places.ts";
import { checkConfigured } from "../daemon/doctor/configured.ts";
import { checkDataFolder } from "../daemon/doctor/data-folder.ts";
import { checkDatabase } from "../daemon/doctor/database.ts";
import { about, note, ok, orWell, problem, type Finding, type Verdict } from "../daemon/doctor/finding.ts";
import { messageOf } from "../formats/errors.ts";
import { configOrDefaults } from "./config-alone.ts";
import { dataDirFor, findDaemon, namedConfig } from "./connect.ts";
import { repair } from "./upkeep-alone.ts";

/** Checks as much as it can: a fault in the configuration still leaves the store, if the data folder can be told. */
export async function examine(command: Command, mayRepair: boolean): Promise<Finding[]> {
  const named = namedConfig(command);
  const findings: Finding[] = [];
  let config: Config | undefined;
  let dataDir: string;
  try {
    config = await configOrDefaults(named);
    findings.push(...about("configuration", [ok(named ?? defaultConfigFile())]));
  } catch (error) {
    findings.push(...about("configuration", [problem(messageOf(error), "Mend it. Until then no source is checked.")]));
  }
  try {
    dataDir = dataDirFor(command);
  } catch {
    return findings;
  }
  let database = checkDatabase(dataDir);
  if (mayRepair && database.damage !== undefined) {
    await repair(command, database.damage);
    database = checkDatabase(dataDir);
  }
  return [
    ...findings,
    ...about("data folder", checkDataFolder(dataDir)),
    ...about("database", database.verdicts),
    ...about("daemon", await checkDaemon(command)),
    ...(config ? await checkConfigured(config, database.isReadable) : []),
  ];
}

async function checkDaemon(command: Command): Promise<Verdict[]> {
  try {
    const status = await findDaemon(command)?.status({ groups: false });
    if (!status) return [note("It is not running.", 'Start it with "tidings serve".')];
    const { version, storage, scoring, search, servers, webhooks } = status;
    const faults = [
      ...[storage.error, scoring.error, search.error].flatMap((error) => error ?? []),
      ...Object.values(servers).flatMap(({ problems }) => problems),
      ...Object.entries(webhooks).flatMap(([name, { error }]) => (error === null ? [] : `Webhook ${name}: ${error}`)),
    ];
    return orWell(
      faults.map((fault) => problem(fault)),
      `tidings ${version} is running.`,
    );
  } catch (error) {
    return [problem(messageOf(error), "If it hangs, stop it and start it again.")];
  }
}
