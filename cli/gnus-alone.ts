import type { Client } from "../client/client.ts";
import { exportAlone, importAlone } from "../daemon/gnus/alone.ts";
import { configOrDefaults } from "./config-alone.ts";

/** Does on the data folder itself what a client would ask of the daemon. */
export async function withoutDaemon(
  namedFile: string | undefined,
): Promise<Pick<Client, "importNewsrc" | "exportNewsrc">> {
  const config = await configOrDefaults(namedFile);
  process.umask(0o077);
  return {
    importNewsrc: (file, { map = [], dryRun = false, expire = false } = {}) =>
      importAlone(config, file, { map, dryRun, expire }),
    exportNewsrc: (server) => exportAlone(config, server),
  };
}
