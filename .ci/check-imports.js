// Imports point one way. Each top folder may import from itself and from what is listed for it here.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const ALLOWED = {
  formats: [],
  backends: ["formats/"],
  config: ["backends/", "formats/"],
  daemon: ["config/", "backends/", "formats/"],
  api: ["daemon/", "config/", "backends/", "formats/"],
  client: [
    "type api/schemas.ts",
    "type api/draft-schemas.ts",
    "type api/mail-schemas.ts",
    "type api/score-schemas.ts",
    "type api/split-schemas.ts",
  ],
  web: ["client/", "formats/ranges.ts", "formats/errors.ts"],
  cli: ["client/", "config/", "formats/", "backends/resolve-path.ts", "backends/local/dot-lock.ts"],
};
// The file that serves the built web reader, and the commands that start the daemon or must work without it.
const EXCEPTIONS = {
  "api/web-reader.ts": ["web"],
  "cli/commands/serve.ts": ["app.ts", "daemon/log.ts", "daemon/workers/workers.ts"],
  "cli/gnus-alone.ts": ["daemon/gnus/alone.ts"],
  "cli/upkeep-alone.ts": ["daemon/upkeep/", "daemon/data-dir.ts"],
  "cli/doctor-alone.ts": ["daemon/doctor/"],
  "cli/score-alone.ts": ["daemon/scoring/"],
};
const IMPURE = /^node:(fs|net|tls|https?|dns|child_process|worker_threads)\b/;

const IMPORT = /^(?:import|export)( type)?\b[^;"]*?"([^"]+)";|\b(?:import|new URL)\("([^"]+)"/gm;

function faultsOf(file, folder) {
  const allowed = [`${folder}/`, `type ${folder}/`, ...ALLOWED[folder], ...(EXCEPTIONS[file] ?? [])];
  return Array.from(readFileSync(file, "utf8").matchAll(IMPORT)).flatMap(([, typeOnly, fixed, lazy]) => {
    const name = fixed ?? lazy;
    if (!name.startsWith("."))
      return folder === "formats" && IMPURE.test(name) ? [`${file} must be pure, but imports ${name}`] : [];
    const target = join(dirname(file), name);
    const fits = (prefix) => target.startsWith(prefix) || (typeOnly && `type ${target}`.startsWith(prefix));
    return allowed.some(fits) ? [] : [`${file} must not import ${target}`];
  });
}

const faults = Object.keys(ALLOWED).flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => faultsOf(join(folder, name), folder)),
);
console.log(faults.join("\n") || "Imports point one way.");
process.exitCode = faults.length > 0 ? 1 : 0;
