import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { dataFiles } from "../../config/places.ts";
import { printRuleProblem } from "../../formats/score/problem.ts";
import { tryRules } from "../scoring/worker/describe.ts";
import { Store } from "../store/store.ts";
import { isUnplugged, withImplicit } from "../sync/servers.ts";
import { Workers } from "../workers/workers.ts";
import { about, orWell, problem, type Finding } from "./finding.ts";
import { checkServer } from "./sources.ts";

/** Checks all that the configuration names. Without `isStoreReadable`, sources are asked as at a first start. */
export async function checkConfigured(config: Config, isStoreReadable: boolean): Promise<Finding[]> {
  const faults = await tryRules({ ...config.rules, database: "", generation: 0, now: Date.now() });
  const rules = faults.map((fault) => problem(printRuleProblem(fault)));
  return [
    ...about("rules", orWell(rules, "Score files and scripts are sound.")),
    ...(await checkServers(config, isStoreReadable)),
  ];
}

async function checkServers({ dataDir, servers }: Config, isStoreReadable: boolean): Promise<Finding[]> {
  const store = isStoreReadable ? new Store(dataFiles(dataDir).database, "read") : new Store(":memory:");
  const scratch = mkdtempSync(join(tmpdir(), "tidings-doctor-"));
  const workers = new Workers();
  try {
    const bench = { store, dataDir, scratch, offload: workers.offload, unplugged: isUnplugged(store) };
    const real = (await withImplicit(store, servers)).filter(({ type }) => !type.virtual);
    return (await Promise.all(real.map(async (server) => about(server.name, await checkServer(bench, server))))).flat();
  } finally {
    await workers.close();
    store.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
