import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import type { BackendType } from "../backends/backend.ts";
import { builtIn } from "../backends/registry.ts";
import { resolvePath } from "../backends/resolve-path.ts";
import { messageOf } from "../formats/errors.ts";

/** Loads the back end that a server names: one of ours, a module by its path, or a package. */
export async function loadBackendType(name: string, configFile: string): Promise<BackendType> {
  const load = builtIn.get(name);
  if (load) return (await load()).default;

  const url = await locate(name, configFile);
  const module = (await import(url).catch((error: unknown) => {
    throw new Error(`"${name}" cannot be loaded: ${messageOf(error)}`);
  })) as { default?: Partial<BackendType> };
  if (typeof module.default?.open !== "function" || typeof module.default.options !== "function") {
    throw new Error(`"${name}" is not a back end: its default export needs the functions options and open`);
  }
  return module.default as BackendType;
}

/** A package is looked for beside the configuration, then beside tidings. */
async function locate(name: string, configFile: string): Promise<string> {
  if (/^[./~]/.test(name)) return pathToFileURL(resolvePath(dirname(configFile), name)).href;
  const { resolve } = await import("import-meta-resolve");
  for (const parent of [pathToFileURL(configFile).href, import.meta.url]) {
    try {
      return resolve(name, parent);
    } catch {
      continue;
    }
  }
  throw new Error(
    `unknown back end "${name}" (use ${[...builtIn.keys()].join(", ")}, a module's path or an installed package)`,
  );
}
