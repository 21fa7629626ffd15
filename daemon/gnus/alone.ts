import type { Config } from "../../config/config.ts";
import { dataFiles } from "../../config/places.ts";
import { parseNewsrc } from "../../formats/newsrc/parse.ts";
import { restoreNewsrc } from "../newsrc/restore.ts";
import { writeNewsrc } from "../newsrc/write.ts";
import { withImplicit } from "../sync/servers.ts";
import { openData } from "../upkeep/open-data.ts";
import { exportNewsrc, serverToExport, type ExportedNewsrc } from "./export.ts";
import { importGnus, importWaiting, type Home, type ImportOptions, type ImportReport } from "./import.ts";

// Moving in and out while no daemon runs.

export function importAlone(config: Config, file: Uint8Array, options: ImportOptions): Promise<ImportReport> {
  const state = parseNewsrc(file);
  return inDataDir(config, async (home) => {
    const report = await importGnus(home, state, options);
    if (!options.dryRun) writeNewsrc(home.store.file, dataFiles(config.dataDir).newsrc);
    return report;
  });
}

export function exportAlone(config: Config, server: string | undefined): Promise<ExportedNewsrc> {
  return inDataDir(config, async (home) => {
    await importWaiting(home);
    return exportNewsrc(home.store.file, serverToExport(home.configured, server));
  });
}

async function inDataDir<Result>({ dataDir, servers }: Config, work: (home: Home) => Promise<Result>): Promise<Result> {
  const files = dataFiles(dataDir);
  const { store, close } = await openData(dataDir);
  try {
    restoreNewsrc(store, files.newsrc);
    return await work({ store, configured: await withImplicit(store, servers), waitingFile: files.gnusWaiting });
  } finally {
    close();
  }
}
