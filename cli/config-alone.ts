import { existsSync } from "node:fs";
import { loadConfig, type Config } from "../config/config.ts";
import { parseConfigFile, readConfigFile } from "../config/file.ts";
import { defaultConfigFile } from "../config/places.ts";

/** The configuration, for a command that works without a daemon, perhaps before the first start has written one. */
export function configOrDefaults(namedFile: string | undefined): Promise<Config> {
  const path = namedFile ?? defaultConfigFile();
  return loadConfig(namedFile || existsSync(path) ? readConfigFile(path) : parseConfigFile(path, ""));
}
